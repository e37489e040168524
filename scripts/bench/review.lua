-- What a review costs beside the edit itself, with 10,000 changes.
local bench, inputs = require("harness"), require("inputs")

local function lines_with_changes(every)
  return inputs.lines(10000 * every, function(row)
    return ("  local value_%d = %s(request, %d)"):format(row, row % every == 0 and "fetchUser" or "compute", row)
  end)
end

local function write_tree()
  local tree, lines = vim.fn.tempname(), vim.fn.readfile(lines_with_changes(4), "", 1000)
  vim.fn.mkdir(tree)
  for number = 1, 40 do
    vim.fn.writefile(lines, ("%s/%d.lua"):format(tree, number))
  end
  return tree
end

local function measure(name, path, setup, range, command)
  if not bench.is_wanted(name) then
    return
  end
  local opening, editing, leaving_out = {}, {}, {}
  for _ = 1, bench.RUNS do
    bench.open(path)
    vim.cmd(setup)
    table.insert(editing, bench.timed((":%sWhittle %s"):format(range, command)))
    bench.open(path)
    table.insert(opening, bench.timed((":%sWhittle review %s"):format(range, command)))
    bench.timed("]c")
    local rows = vim.fn.line("$")
    table.insert(leaving_out, bench.timed("dd"))
    assert(vim.fn.line("$") < rows, name .. ": nothing was left out")
    vim.cmd("silent normal q")
  end
  local ours, plain = bench.median(opening), bench.median(editing)
  bench.row(name .. ", opening", bench.ms(ours), bench.ms(plain), ("cost %.2f×"):format(ours / plain), "")
  bench.row(name .. ", dd", bench.ms(bench.median(leaving_out)), "", "", "")
end

if bench.is_wanted("review: sub") or bench.is_wanted("review: counter") or bench.is_wanted("review: drop") then
  local path = lines_with_changes(4)
  measure("review: sub", path, "", "%", "s/fetchUser/load/")
  measure("review: counter", path, "", "%", [[s/fetchUser/load\#/]])
  measure("review: drop", path, "", "", "drop fetchUser")
end
if bench.is_wanted("review: rename in 40 files") then
  local setup = "filetype plugin on | cd " .. vim.fn.fnameescape(write_tree())
  measure("review: rename in 40 files", inputs.lines(0), setup, "", "rename /fetchUser/load/ files=.")
end
