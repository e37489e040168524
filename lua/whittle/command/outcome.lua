---Carries out the engine's reply to a command.
local edit = require("whittle.edit")
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local key = require("whittle.key")
local cursor = require("whittle.command.cursor")
local list = require("whittle.command.list")
local request = require("whittle.command.request")
local scoped = require("whittle.nvim.scoped")
local search = require("whittle.nvim.search")

local M = {}

---The `changedtick` after the last `sub` under `:global`.
local global_tick = 0

---Those that have to do with a page are left to its module.
---@type table<string, fun(side_effect: any, call: whittle.CommandCall)>
local SIDE_EFFECTS = {
  jump = cursor.jump,
  ---@param side_effect whittle.SideEffect.substitute
  substitute = function(side_effect, call)
    scoped.with_options(vim.go, { report = 2 ^ 31 - 1 }, function()
      edit.substitute(side_effect.arguments, { side_effect.first, side_effect["end"] }, call, call.is_quiet)
    end)
  end,
  list = list.show,
  ---@param side_effect whittle.SideEffect.act
  act = function(side_effect)
    key.act(side_effect.name, { count = side_effect.count })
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
---@param call whittle.CommandCall
function M.make_edit(editing, job, call)
  local view = vim.fn.winsaveview()
  local first_row = editing.cursor.kind == "substituted" and editing.cursor.first_row or nil
  if first_row and not editing.has_asked then
    cursor.add_jump(call)
    -- This is where `u` will put the cursor, as after `:s`.
    editor.set_cursor({ first_row, 0 })
  end
  edit.apply(editing.script, call, job.progress, first_row)
  if editing.marked and not call.lockmarks then
    edit.mark_rows(editing.marked[1], editing.marked[2])
  end
  cursor.after_edit(editing.cursor, view, call)
end

---@param memory whittle.Memory
---@param call whittle.CommandCall
function M.remember(memory, call)
  request.memory.find = memory.find or request.memory.find
  if call.keeppatterns then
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
---@param call whittle.CommandCall
function M.apply(reply, job, call)
  errors.finally(function()
    if reply.edit then
      M.make_edit(reply.edit, job, call)
    elseif reply.side_effect and SIDE_EFFECTS[reply.side_effect.kind] then
      SIDE_EFFECTS[reply.side_effect.kind](reply.side_effect, call)
    end
    vim.tbl_map(set_register, reply.registers)
  end, function()
    M.remember(reply.memory, call)
  end)
  if reply.memory.sub and call.is_under_global then
    -- Once `:s` has changed a line, `:global` ends on a first non-blank, wherever that is.
    global_tick = reply.edit and #reply.edit.script.steps > 0 and vim.b.changedtick or global_tick
    if global_tick == vim.b.changedtick then
      cursor.go_to_text()
    end
  elseif reply.report.failure then
    errors.raise("%s", reply.report.failure)
  end
end

---@param reply whittle.CommandReply
---@param call whittle.CommandCall
function M.report(reply, call)
  for _, line in ipairs(reply.notes) do
    vim.api.nvim_echo({ { line } }, true, {})
  end
  local editing, report = reply.edit, reply.report
  if report.message and not (call.is_under_global and (reply.side_effect or editing and editing.marked)) then
    vim.api.nvim_echo({ { report.message } }, true, {})
    -- Without a command line, the report of an edit is not worth a hit-enter.
    if
      vim.go.cmdheight == 0 and (reply.side_effect or editing and (#editing.script.steps > 0 or editing.has_asked))
    then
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
