-- What `in=`, the highlight and `on_save` add, against the same without them.
local bench, inputs = require("harness"), require("inputs")

local CODE = inputs.code(10000)

local STEP = { "for name in a b; do", '  echo "it is $name" # a comment', "  cat <<END", "text", "END", "done" }
local SCRIPT = inputs.lines(19998, function(row)
  return STEP[(row - 1) % #STEP + 1] .. (row % #STEP == 2 and " " or "")
end)
local FILETYPES = { [CODE] = "c", [SCRIPT] = "sh" }

local function adds(name, target, path, with, without, presses)
  if not bench.is_wanted(name) then
    return
  end
  local medians = {}
  for side, job in ipairs({ with, without }) do
    bench.open(path)
    vim.g.whittle = { blanks = job.blanks }
    vim.bo.filetype = FILETYPES[path] or ""
    if job.is_parsed then
      vim.treesitter.start()
      vim.treesitter.get_parser(0):parse(true)
    end
    local times = {}
    -- The first run loads modules and queries.
    for run = 0, bench.RUNS do
      times[math.max(run, 1)] = bench.timed(job[1]) / (presses or 1)
    end
    medians[side] = bench.median(times)
  end
  vim.g.whittle = nil
  bench.row(name, bench.ms(medians[1]), bench.ms(medians[2]), ("%+.1f"):format(medians[1] - medians[2]), target)
end

if vim.treesitter.language.add("c") then
  for _, job in ipairs({ { "whole buffer", "+100 ms", ":" }, { "one line", "+2 ms", ":2002" } }) do
    local command = job[3] .. "Whittle count /total/"
    adds("regions: in=, " .. job[1], job[2], CODE, { command .. " in=code" }, { command })
    local parsed = { command .. " in=code", is_parsed = true }
    adds("regions: in=, treesitter, " .. job[1], job[2], CODE, parsed, { command, is_parsed = true })
  end
end

local SAVE = ":call setline(19998, 'done # ' .. reltimestr(reltime()) .. ' ') | silent write"
adds("regions: on_save", "+100 ms", SCRIPT, { SAVE, blanks = { on_save = "changed" } }, { SAVE })

-- Keys that are fed never leave Neovim idle, so the event for that is sent by hand.
local SCROLL = ("<C-d><Cmd>doautocmd SafeState<CR>"):rep(200)
local LOG = inputs.log(bench.ROWS, " ")
adds("regions: highlight, a scroll", "+1 ms", LOG, { SCROLL, blanks = { highlight = true } }, { SCROLL }, 200)
local SCROLL_BACK = "gg" .. SCROLL
local lit = { SCROLL_BACK, blanks = { highlight = true } }
adds("regions: highlight, a scroll in a script", "+1 ms", SCRIPT, lit, { SCROLL_BACK }, 200)
