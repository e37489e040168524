-- `make bench`: Whittle and the built-in in this one Neovim, from typed command to finished buffer.
local ROWS, RUNS, ONLY = tonumber(arg[1]) or 1000000, tonumber(arg[2]) or 3, arg[3] or ""
vim.opt.runtimepath:prepend(vim.fn.fnamemodify(arg[0], ":p:h:h"))
vim.cmd("runtime plugin/whittle.lua")

local PATIENCE_MS = require("whittle.engine.process").PATIENCE_MS.command

local function write(pieces)
  local path = vim.fn.tempname()
  local file = assert(io.open(path, "wb"))
  for piece in pieces do
    file:write(piece)
  end
  file:close()
  return path
end

local function lines(count, line_at)
  local row = 0
  return write(function()
    row = row + 1
    return row <= count and line_at(row) .. "\n" or nil
  end)
end

local function log_line(row, message)
  return ("2026-01-%02d %02d:%02d:%02d worker_%d request_id=%07d %s"):format(
    row % 28 + 1,
    row % 24,
    row % 60,
    row % 59,
    row % 8,
    row,
    message
  )
end

-- Half the lines say "all is ok" and a tenth are empty, half of those in pairs.
math.randomseed(1)
local pair_ends = 0
local LOG = lines(ROWS, function(row)
  local roll = math.random(400)
  if row == math.floor(ROWS / 2) then
    return log_line(row, "a rare event")
  elseif row == pair_ends or roll <= 31 then
    pair_ends = roll <= 10 and row + 1 or pair_ends
    return ""
  end
  return log_line(row, roll <= 236 and "all is ok" or "slow reply, trying again")
end)
local CALM_LOG = lines(ROWS, function(row)
  return log_line(row, row == ROWS - 9 and "disk full" or "all is ok")
end)

local output

-- A command line, or keys.
local function timed(input)
  collectgarbage()
  local start = vim.uv.hrtime()
  if input:find("^:") then
    output = vim.fn.execute(input)
  else
    vim.api.nvim_feedkeys(input, "tx", true)
  end
  assert(vim.v.errmsg == "", vim.v.errmsg)
  return (vim.uv.hrtime() - start) / 1e6
end

local function open(path)
  vim.cmd("silent! %bwipeout! | silent edit " .. vim.fn.fnameescape(path))
  vim.v.errmsg = ""
end

local function warm_up()
  require("whittle").execute("count /warm/")
  vim.fn.setline(3, vim.fn.getline(3) .. "!")
end

local function fingerprint()
  local path = vim.fn.tempname()
  vim.cmd("silent noautocmd write " .. vim.fn.fnameescape(path))
  local file = assert(io.open(path, "rb"))
  local sums = {}
  for block in file:lines(2 ^ 20) do
    table.insert(sums, vim.fn.sha256(block))
  end
  file:close()
  os.remove(path)
  return table.concat(sums)
end

-- ONLY is a list of name parts with commas.
local function is_wanted(name)
  return vim.iter(vim.split(ONLY, ",")):any(function(part)
    return name:find(part, 1, true) ~= nil
  end)
end

local function median(values)
  table.sort(values)
  return values[math.ceil(#values / 2)]
end

local function row(name, ours, builtin, ratio, target)
  io.write(("| %-38s | %10s | %10s | %7s | %-10s |\n"):format(name, ours, builtin, ratio, target))
  io.flush()
end

local function ms(time)
  return (time < 0.5 and "%.4f" or time < 100 and "%.1f" or "%.0f"):format(time)
end

-- `result` reads what must be equal after both; without one, it is the text.
local function compare(name, target, path, ours, builtin, options)
  if not is_wanted(name) then
    return
  end
  options = options or {}
  local times, results = { {}, {} }, {}
  for run = 1, RUNS do
    for side, keys in ipairs({ ours, builtin }) do
      open(path)
      vim.cmd(options.setup or "")
      if options.is_warm and (side == 1 or not options.is_ours_only) then
        warm_up()
      elseif options.is_warm then
        vim.fn.setline(3, vim.fn.getline(3) .. "!")
      end
      vim.g.count = 0
      table.insert(times[side], timed(keys) / (options.presses or 1))
      results[side] = run == 1 and (options.result or fingerprint)() or results[side]
    end
  end
  assert(vim.deep_equal(results[1], results[2]), name .. ": the results differ")
  local our_time, their_time = median(times[1]), median(times[2])
  local ratio = options.is_cost and our_time / their_time or their_time / our_time
  row(name, ms(our_time), ms(their_time), ("%.2f×"):format(ratio), (options.is_cost and "cost " or "") .. target)
end

local function command(name, target, path, ours, builtin, options)
  compare(name, target, path, ":" .. ours, ":" .. builtin, options)
end

local function cursor()
  return vim.api.nvim_win_get_cursor(0)
end

local function counted()
  return { output:match("(%d+) matches on (%d+)") }
end

local function engine_memory(field)
  local pid = require("whittle.engine.process").get(nil, PATIENCE_MS).pid
  local status = io.open(("/proc/%d/status"):format(pid))
  return status and tonumber(status:read("*a"):match(field .. ":%s*(%d+)")) / 1024 or 0 / 0
end

local megabytes = vim.fn.getfsize(LOG) / 2 ^ 20
io.write(("%d lines, %.0f MiB; medians of %d runs, in ms\n\n"):format(ROWS, megabytes, RUNS))
row("Job", "Whittle", "Built-in", "Ratio", "Target")
row("---", "--:", "--:", "--:", "---")
require("whittle").execute("count /start/")
local idle = engine_memory("VmRSS")

local FIND, SEARCH = "Whittle find! all is ok", [[/^\(.*all is ok\)\@!]]
local WARM = { is_warm = true, is_ours_only = true }
command("find!, cold", "8×", CALM_LOG, FIND, "normal! " .. SEARCH .. "\r", { result = cursor })
command(
  "find!, warm",
  "50×",
  CALM_LOG,
  FIND,
  "normal! " .. SEARCH .. "\r",
  vim.tbl_extend("keep", WARM, { result = cursor })
)
command("count, cold", "8×", LOG, [[Whittle count /\w\+_id/]], [[%s/\w\+_id//gn]], { result = counted })
command("trim with nothing to trim, cold", "8×", LOG, "%Whittle trim", [[%s/\s\+$//e]])
command(
  "sub with a counter, cold",
  "6×",
  LOG,
  [[%Whittle s/id=\zs\d\+/\#/]],
  [[%s/id=\zs\d\+/\=execute('let g:count += 1') .. g:count/]]
)
command("sub with groups, cold", "5×", LOG, [[%Whittle s/\v(\w+)_(\w+)/\2_\1/g]], [[%s/\v(\w+)_(\w+)/\2_\1/g]])
command("drop half the lines, cold", "3×", LOG, "Whittle drop all is ok", "g/all is ok/d _")
command("sub of a literal on half, cold", "2×", LOG, "%Whittle s/all is ok/fine/g", "%s/all is ok/fine/g")
command("sub of a literal on one line, cold", "", LOG, "%Whittle s/rare event/x/", "%s/rare event/x/")
command("sub of a literal on one line, warm", "3×", LOG, "%Whittle s/rare event/x/", "%s/rare event/x/", WARM)
command("squeeze, cold", "1×", LOG, "Whittle squeeze", [[%s/^\s*\n\%(\s*\n\)\+/\r/]])
local peak = engine_memory("VmHWM")
command("sub on half with a manual fold, cold", "", LOG, "%Whittle s/is ok/x/", "%s/is ok/x/", { setup = "1,5fold" })
command(
  ":g after Whittle has read the buffer",
  "1.1×",
  LOG,
  "g/all is ok/d _",
  "g/all is ok/d _",
  vim.tbl_extend("keep", WARM, { is_cost = true })
)

local function beside(words)
  return lines(ROWS, function(line)
    return log_line(line, (line % 4 == 0 and "the cache is warm " or "all is ok ") .. words[line % #words + 1])
  end)
end
local ARGUMENTS = lines(ROWS, function(line)
  return log_line(line, line % 4 == 0 and "bad argv[12] in the the call" or line % 2 == 0 and "all is ok" or "slow")
end)
for _, job in ipairs({
  { "look-behind", "4×", ARGUMENTS, [[/\(argv\[\)\@<=\d\+/N/g]] },
  { "lines without", "3×", LOG, [[/^\(.*all is ok\)\@!.\+/X/]] },
  { "doubled words", "3×", ARGUMENTS, [[/\<\(\w\+\) \1\>/\1/g]] },
  { "doubled lines", "3×", LOG, [[/^\(.*\)\n\1$/\1/e]] },
  { "not after", "", LOG, [[/\(worker_[0-3].*\)\@<!slow/fast/]] },
  { "both at once", "", LOG, [[/^.*worker_3\&.*slow/X/]] },
  { "thousands", "", LOG, [[/\d\zs\ze\%(\d\{3}\)\+\d\@!/,/g]] },
  { "past a column", "", LOG, [[/\%>60v.\+//]] },
  { "literal, ASCII", "", beside({ "done" }), "/cache/store/g" },
  { "literal, clusters", "0.9×", beside({ "✔️", "नमस्ते" }), "/cache/store/g" },
  { "word, ASCII", "", beside({ "cafe privet" }), [[/\<cache\>/store/g]] },
  { "word, other scripts", "0.9×", beside({ "café привет" }), [[/\<cache\>/store/g]] },
}) do
  command("pattern: " .. job[1], job[2], job[3], "%Whittle s" .. job[4], "%s" .. job[4])
end

local function repeated(text, times)
  return lines(1, function()
    return text:rep(times)
  end)
end
command("sub on one line of 900 KB", "50×", repeated("abc", 300000), "Whittle s/b/c/g", "s/b/c/g")

local function press(name, target, path, setup, presses)
  vim.keymap.set("n", "W", "<Plug>(whittle-w)")
  compare(
    name,
    target,
    path,
    ("W"):rep(presses),
    ("w"):rep(presses),
    { setup = setup, presses = presses, is_cost = true, result = cursor }
  )
end
press("w in ordinary code", "50×", repeated("  local total = count(items, 10) + offset\n", 1000), "", 5000)
press("w in a line of 100 KB", "6×", repeated("total = count(items) + 1; ", 4000), "goto 50000", 500)

if is_wanted("w in") then
  local process, start = require("whittle.engine.process"), vim.uv.hrtime()
  for _ = 1, 5000 do
    process.request(process.get(nil, PATIENCE_MS), PATIENCE_MS, "version", 0)
  end
  row("an empty request, the floor for a key", ms((vim.uv.hrtime() - start) / 5e9), "", "", "")
end

-- The callback is all that Whittle adds to a keystroke; Neovim's own undo and redraw follow it.
for name, line in pairs({
  ["preview of a literal"] = "s/all is ok/fine/",
  ["preview of a counter"] = [[s/id=\zs\d\+/\#/]],
}) do
  if is_wanted(name) then
    open(LOG)
    warm_up()
    vim.cmd("normal! G")
    local times = {}
    for run = 1, RUNS do
      local start = vim.uv.hrtime()
      local shown = require("whittle.command.preview").show(
        { args = line, range = 2, line1 = 1, line2 = ROWS },
        vim.api.nvim_create_namespace("bench")
      )
      times[run] = (vim.uv.hrtime() - start) / 1e6
      assert(shown == 1, name .. ": nothing was shown")
      vim.cmd("let &undolevels = &undolevels | silent undo")
    end
    row(name .. " at the end, warm", ms(median(times)), "", "", "50 ms")
  end
end

vim.cmd("silent! %bwipeout!")
vim.wait(200)
io.write(
  ("\nEngine memory: %.1f MiB at the start, %.0f MiB at its peak (%.1f× the text), %.1f MiB with the buffers gone\n"):format(
    idle,
    peak,
    peak / megabytes,
    engine_memory("VmRSS")
  )
)
