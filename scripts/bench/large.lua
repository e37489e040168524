-- Commands on a whole log.
local bench, inputs = require("harness"), require("inputs")
local command = bench.command

local function counted()
  return { bench.output:match("(%d+) matches on (%d+)") }
end

local LOG = inputs.log(bench.ROWS)
local CALM_LOG = inputs.log_of(bench.ROWS, function(row)
  return row == bench.ROWS - 9 and "disk full" or "all is ok"
end)
local FIND, SEARCH = "Whittle find! all is ok", [[normal! /^\(.*all is ok\)\@!]] .. "\r"
local LITERAL, RARE = "s/all is ok/fine/g", "s/rare event/x/"

command("find!", "12×", CALM_LOG, FIND, SEARCH, { result = bench.cursor })
command("find!, warm", "60×", CALM_LOG, FIND, SEARCH, { result = bench.cursor, is_warm = true })
command("count", "10×", LOG, [[Whittle count /\w\+_id/]], [[%s/\w\+_id//gn]], { result = counted })
command("trim with nothing to trim", "9×", LOG, "%Whittle trim", [[%s/\s\+$//e]])
command(
  "counter",
  "6×",
  LOG,
  [[%Whittle s/id=\zs\d\+/\#/]],
  [[%s/id=\zs\d\+/\=execute('let g:count += 1') .. g:count/]]
)
command("groups", "6×", LOG, [[%Whittle s/\v(\w+)_(\w+)/\2_\1/g]], [[%s/\v(\w+)_(\w+)/\2_\1/g]])
command("drop half", "3.5×", LOG, "Whittle drop all is ok", "g/all is ok/d _")
command("literal on half", "2.5×", LOG, "%Whittle " .. LITERAL, "%" .. LITERAL)
command("rare literal", "", LOG, "%Whittle " .. RARE, "%" .. RARE)
command("rare literal, warm", "3×", LOG, "%Whittle " .. RARE, "%" .. RARE, { is_warm = true })
command("squeeze", "1×", LOG, "Whittle squeeze", [[%s/^\s*\n\%(\s*\n\)\+/\r/]])
command(
  ":g after Whittle has read the buffer",
  "1.1×",
  LOG,
  "g/all is ok/d _",
  "g/all is ok/d _",
  { is_warm = true, is_cost = true }
)
command("one line of 900 KB", "50×", inputs.repeated("abc", 300000), "Whittle s/b/c/g", "s/b/c/g")

command(
  "drop (seen), against :sort u",
  "1×",
  inputs.lines(bench.ROWS, function(row)
    return ("entry %07d of the log"):format(row * 7919 % math.floor(bench.ROWS / 2))
  end),
  "Whittle drop (seen)",
  "sort u",
  {
    result = function()
      return vim.fn.sort(vim.fn.getline(1, "$"))
    end,
  }
)

local ENTRIES = inputs.entries(bench.ROWS)
command(
  "record=, against lines",
  "2×",
  ENTRIES,
  [[Whittle find !/./ | /_id=0000009/ record=/^\d/ nth=1]],
  "Whittle find !/./ | /_id=0000009/ nth=1",
  { result = bench.cursor, is_cost = true }
)
for _, folds in ipairs({
  { "closed indent", "setlocal foldmethod=indent" },
  { "closed marker", "setlocal foldmethod=marker" },
  { "open indent", "setlocal foldmethod=indent foldlevel=99" },
  { "manual", "for line in range(1, line('$') - 8, 800) | exe line .. ';+7fold' | endfor" },
}) do
  command(
    ("literal on half, %s folds"):format(folds[1]),
    "0.8×",
    ENTRIES,
    "%Whittle " .. LITERAL,
    "%" .. LITERAL,
    { setup = folds[2] }
  )
end

for name, line in pairs({ ["cheap pattern"] = [[s/all is ok\+/fine/]], groups = [[s/\v(\w+)_(\w+)/\2_\1/g]] }) do
  local options = { setup = "setlocal foldmethod=indent" }
  command(name .. ", closed indent folds", "", ENTRIES, "%Whittle " .. line, "%" .. line, options)
end

for _, size in ipairs({
  { "1,000 lines", 1000 },
  { "20,000 lines", 20000 },
  { "not ASCII", bench.ROWS, " привет ✔️" },
}) do
  local path = inputs.log(size[2], size[3])
  command(size[1] .. ": count", "", path, [[Whittle count /\w\+_id/]], [[%s/\w\+_id//gn]], { result = counted })
  command(size[1] .. ": drop half", "", path, "Whittle drop all is ok", "g/all is ok/d _")
  command(size[1] .. ": literal on half", "", path, "%Whittle " .. LITERAL, "%" .. LITERAL)
end

-- The callback is all that Whittle adds to a keystroke; Neovim's own undo and redraw follow it.
for name, line in pairs({
  ["preview of a literal"] = "s/all is ok/fine/",
  ["preview of a counter"] = [[s/id=\zs\d\+/\#/]],
}) do
  if bench.is_wanted(name) then
    bench.open(LOG)
    bench.warm_up()
    vim.cmd("normal! G")
    local times = {}
    for run = 1, bench.RUNS do
      local start = vim.uv.hrtime()
      local shown = require("whittle.command.preview").show(
        { args = line, range = 2, line1 = 1, line2 = bench.ROWS },
        vim.api.nvim_create_namespace("bench")
      )
      times[run] = (vim.uv.hrtime() - start) / 1e6
      assert(shown == 1, name .. ": nothing was shown")
      vim.cmd("let &undolevels = &undolevels | silent undo")
    end
    bench.row(name .. " at the end, warm", bench.ms(bench.median(times)), "", "", "50 ms")
  end
end
