---Carries out what a command comes to; `src/command/outcome.rs` describes it.
local apply = require("whittle.apply")
local editor = require("whittle.editor")
local errors = require("whittle.errors")
local search = require("whittle.search")

local M = {}

---@class whittle.Tally
---@field matches integer
---@field lines integer

---How a command was given.
---@class whittle.Manner
---@field is_quiet? boolean
---@field is_under_global? boolean
---@field keepjumps? boolean
---@field keeppatterns? boolean
---@field lockmarks? boolean
---@field rest? string What follows `|`, once the engine has found that.

---The `changedtick` after the last `sub` under `:global`.
local global_tick = 0

---@param manner whittle.Manner
---@return boolean is_added
local function add_jump(manner)
  if manner.keepjumps or manner.is_under_global then
    return false
  end
  editor.normal("m'")
  return true
end

---As `^` does. Under `:global`, `:normal` would settle the previous context mark too early.
local function go_to_text()
  editor.set_cursor({ editor.cursor()[1], #vim.api.nvim_get_current_line():match("^[ \t]*") })
end

---@param rows integer[]
function M.mark_change(rows)
  for index, name in ipairs({ "'[", "']" }) do
    vim.fn.setpos(name, { 0, math.min(rows[index] + 1, vim.api.nvim_buf_line_count(0)), 1, 0 })
  end
end

---@type table<string, fun(landing: table, view: table, manner: whittle.Manner)>
local LAND = {
  follow = function(landing, view)
    local rows, col = vim.api.nvim_buf_line_count(0), landing.cursor[2]
    view.curswant = col == view.col and view.curswant or nil
    view.lnum, view.col = math.min(landing.cursor[1] + 1, rows), col
    view.topline = math.min(landing.top_row + 1, view.lnum)
    editor.set_cursor(landing.cursor)
    vim.fn.winrestview(view)
  end,
  substituted = function(landing, view)
    vim.fn.winrestview({ topline = view.topline })
    editor.set_cursor({ landing.row, 0 })
    if landing.keeps_line_end and view.curswant == vim.v.maxcol then
      editor.normal("$")
    else
      go_to_text()
    end
  end,
  prompted = function() end,
  found = function(landing, _, manner)
    local is_operator = vim.startswith(vim.fn.mode(1), "no")
    add_jump(manner)
    editor.set_cursor({ landing.row, 0 })
    if editor.opens_folds("search") and not is_operator and vim.fn.foldclosed(".") > 0 then
      editor.normal("zv")
    end
    if landing.has_wrapped and not manner.is_quiet and not vim.o.shortmess:find("s") then
      vim.api.nvim_echo({ { "search wrapped around the end of the buffer", "WarningMsg" } }, false, {})
    end
  end,
}

---@type table<string, fun(errand: table, manner: whittle.Manner)>
local RUN = {
  substitute = function(errand, manner)
    local mods =
      { keeppatterns = true, keepjumps = manner.keepjumps, lockmarks = manner.lockmarks, silent = manner.is_quiet }
    editor.with_options(vim.go, { report = 2 ^ 31 - 1 }, function()
      vim.cmd.substitute({ errand.arguments, range = { errand.first + 1, errand["end"] }, mods = mods })
    end)
  end,
  list = function(errand)
    local buffer = vim.api.nvim_get_current_buf()
    local items = vim.tbl_map(function(entry)
      return { bufnr = buffer, lnum = entry[1] + 1, col = 1, text = entry[2] }
    end, errand.entries)
    vim.fn.setloclist(0, {}, " ", { title = errand.title, items = items })
    vim.cmd.lopen()
  end,
  action = function(errand)
    require("whittle.keys").act(errand.name, { count = errand.count })
  end,
}

---@param register { name: string, lines: string[], is_removed: boolean }
local function set_register(register)
  if register.name == '"' and register.is_removed then
    -- As for `d`, the last yank stays.
    for number = 8, 1, -1 do
      local older = vim.fn.getreginfo(tostring(number))
      vim.fn.setreg(tostring(number + 1), older.regcontents or {}, older.regtype or "v")
    end
    vim.fn.setreg("1", { regcontents = register.lines, regtype = "V", isunnamed = true })
  else
    vim.fn.setreg(register.name, register.lines, "V")
  end
  if register.name == '"' and editor.default_register() ~= '"' then
    vim.fn.setreg(editor.default_register(), register.lines, "V")
  end
end

---@param outcome table
---@param job whittle.Job
---@param manner whittle.Manner
local function edit(outcome, job, manner)
  local view, landing = vim.fn.winsaveview(), outcome.landing
  local is_sub = landing and landing.kind == "substituted"
  if is_sub and not outcome.has_asked then
    local context = vim.fn.getpos("''")
    job.context = add_jump(manner) and context or nil
    -- This is where `u` will put the cursor, as after `:s`.
    editor.set_cursor({ landing.first_row, 0 })
  end
  apply.steps(outcome.steps, job, is_sub and landing.first_row or nil)
  if outcome.changed and not manner.lockmarks then
    M.mark_change(outcome.changed)
  end
  if landing then
    LAND[landing.kind](landing, view, manner)
  end
  if job.context and vim.deep_equal(vim.fn.getpos("''"), vim.fn.getpos(".")) then
    -- A jump that ends where it began leaves the previous context mark.
    vim.fn.setpos("''", job.context)
  end
end

---@param outcome table
---@param job whittle.Job
---@param manner whittle.Manner
function M.carry_out(outcome, job, manner)
  errors.finally(function()
    edit(outcome, job, manner)
    vim.tbl_map(set_register, outcome.registers)
    if outcome.errand then
      RUN[outcome.errand.kind](outcome.errand, manner)
    end
  end, function()
    if outcome.search and not manner.keeppatterns then
      search.set(outcome.search, outcome.previous_find ~= nil)
    end
    if outcome.tilde and not manner.keeppatterns then
      search.set_tilde(outcome.tilde)
    end
  end)
  if outcome.previous_sub and manner.is_under_global then
    -- Once `:s` has changed a line, `:global` ends on a first non-blank, wherever that is.
    global_tick = #outcome.steps > 0 and vim.b.changedtick or global_tick
    if global_tick == vim.b.changedtick then
      go_to_text()
    end
  elseif outcome.failure then
    errors.raise("%s", outcome.failure)
  end
end

---@param outcome table
---@param manner whittle.Manner
function M.report(outcome, manner)
  for _, line in ipairs(outcome.matchers) do
    vim.api.nvim_echo({ { line } }, true, {})
  end
  if outcome.report and not (manner.is_under_global and (outcome.changed or outcome.errand)) then
    vim.api.nvim_echo({ { outcome.report } }, true, {})
    -- Without a command line, the report of an edit is not worth a hit-enter.
    if vim.go.cmdheight == 0 and (#outcome.steps > 0 or outcome.errand or outcome.has_asked) then
      vim.cmd.redraw()
    end
  end
  if outcome.print then
    editor.keeping_view(function()
      vim.cmd("print " .. outcome.print)
    end)
  end
end

return M
