---Carries out the engine's reply to a command.
local edit = require("whittle.edit")
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local key = require("whittle.key")
local landing = require("whittle.command.landing")
local list = require("whittle.command.list")
local request = require("whittle.command.request")
local scoped = require("whittle.nvim.scoped")
local search = require("whittle.nvim.search")

local M = {}

---The `changedtick` after the last `sub` under `:global`.
local global_tick = 0

---@type table<string, fun(errand: any, manner: whittle.Manner)>
local ERRANDS = {
  jump = landing.jump,
  ---@param errand whittle.Errand.substitute
  substitute = function(errand, manner)
    scoped.with_options(vim.go, { report = 2 ^ 31 - 1 }, function()
      edit.substitute(errand.arguments, { errand.first, errand["end"] }, manner, manner.is_quiet)
    end)
  end,
  list = list.show,
  ---@param errand whittle.Errand.act
  act = function(errand)
    key.act(errand.name, { count = errand.count })
  end,
}

---@param register whittle.Register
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

---@param editing whittle.Editing
---@param job whittle.Job
---@param manner whittle.Manner
function M.make_edit(editing, job, manner)
  local view = vim.fn.winsaveview()
  local first_row = editing.landing.kind == "substituted" and editing.landing.first_row or nil
  if first_row and not editing.has_asked then
    landing.add_jump(manner)
    -- This is where `u` will put the cursor, as after `:s`.
    editor.set_cursor({ first_row, 0 })
  end
  edit.apply(editing.script, manner, job.progress, first_row)
  if editing.marked and not manner.lockmarks then
    edit.mark_rows(editing.marked[1], editing.marked[2])
  end
  landing.after_edit(editing.landing, view, manner)
end

---@param memory whittle.Memory
---@param manner whittle.Manner
local function remember(memory, manner)
  request.memory.find = memory.find or request.memory.find
  if manner.keeppatterns then
    return
  end
  request.memory.sub = memory.sub or request.memory.sub
  if memory.search then
    search.set(memory.search, memory.find ~= nil)
  end
  if memory.tilde then
    search.set_tilde(memory.tilde)
  end
end

---@param reply whittle.CommandReply
---@param job whittle.Job
---@param manner whittle.Manner
function M.carry_out(reply, job, manner)
  errors.finally(function()
    if reply.edit then
      M.make_edit(reply.edit, job, manner)
    elseif reply.errand then
      ERRANDS[reply.errand.kind](reply.errand, manner)
    end
    vim.tbl_map(set_register, reply.registers)
  end, function()
    remember(reply.memory, manner)
  end)
  if reply.memory.sub and manner.is_under_global then
    -- Once `:s` has changed a line, `:global` ends on a first non-blank, wherever that is.
    global_tick = reply.edit and #reply.edit.script.steps > 0 and vim.b.changedtick or global_tick
    if global_tick == vim.b.changedtick then
      landing.go_to_text()
    end
  elseif reply.report.failure then
    errors.raise("%s", reply.report.failure)
  end
end

---@param reply whittle.CommandReply
---@param manner whittle.Manner
function M.report(reply, manner)
  for _, line in ipairs(reply.notes) do
    vim.api.nvim_echo({ { line } }, true, {})
  end
  local editing, report = reply.edit, reply.report
  if report.message and not (manner.is_under_global and (reply.errand or editing and editing.marked)) then
    vim.api.nvim_echo({ { report.message } }, true, {})
    -- Without a command line, the report of an edit is not worth a hit-enter.
    if vim.go.cmdheight == 0 and (reply.errand or editing and (#editing.script.steps > 0 or editing.has_asked)) then
      vim.cmd.redraw()
    end
  end
  if report.print then
    scoped.keeping_view(function()
      vim.cmd("print " .. report.print)
    end)
  end
end

return M
