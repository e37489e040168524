---An action as the motion of an operator. One that edits is the motion of its own `g@`.
local callback = require("whittle.nvim.callback")
local edit = require("whittle.edit")
local editor = require("whittle.nvim.editor")
local effects = require("whittle.key.effects")
local errors = require("whittle.nvim.errors")
local fallback = require("whittle.key.fallback")
local protocol = require("whittle.engine.protocol")
local request = require("whittle.key.request")
local scoped = require("whittle.nvim.scoped")
local selection = require("whittle.key.selection")

local M = {}

---@param steps any[] Splices, which a deletion may follow.
---@param register string
local function keep_removed(steps, register)
  local last = steps[#steps]
  if last.kind == "delete" then
    vim.fn.setreg(register, vim.fn.getline(last.bounds[1] + 1, last.bounds[2]), "V")
  else
    local start, stop = steps[1].start, last["end"]
    vim.fn.setreg(register, vim.api.nvim_buf_get_text(0, start[1], start[2], stop[1], stop[2], {}), "v")
  end
end

---@param effect whittle.Effect.edit
---@param register string
local function make_edit(effect, register)
  local script = effect.script
  if #script.steps > 0 then
    if vim.bo.modifiable and register ~= editor.default_register() then
      keep_removed(script.steps, register)
    end
    edit.whole(function()
      edit.apply(script)
    end)
    edit.mark_rows(script.first, script.first)
  end
  editor.set_cursor(effect.cursor)
end

---Operators that need no cancelling, since they do nothing when the cursor has not moved.
local IDLE_ON_NOTHING = { d = true, gU = true, gu = true, ["g~"] = true }

---@param effect any A `whittle.Effect`.
local function hand_over(effect)
  if effect.kind == "edit" then
    local register = vim.v.register
    vim.go.operatorfunc = "v:lua."
      .. callback.name("operator", function()
        errors.report(make_edit, effect, register)
      end)
  elseif effect.kind == "visual" then
    selection.select_for_operator(effect.anchor, effect.cursor, effect.shape)
  elseif effect.kind == "move" then
    selection.move_for_operator(effect.cursor)
  elseif IDLE_ON_NOTHING[vim.v.operator] and vim.fn.mode(1) == "no" then
    -- Even so they would start an undo step.
    pcall(vim.cmd.undojoin)
    vim.api.nvim_feedkeys(vim.keycode(effects.taking(effect) .. protocol.FAILING_KEY), "in", false)
  else
    editor.set_cursor(effect.cursor)
    -- Only an error cancels the operator from here.
    errors.echo("")
  end
end

---Is the motion of the pending operator.
---@param invocation whittle.Invocation
---@param count integer
function M.run(invocation, count)
  local action = invocation.action
  if action.kind == "find" then
    return vim.cmd.Whittle(("do %s %d"):format(invocation.name, count))
  elseif action.kind == "edit" then
    edit.run_file_changed_ro()
  end
  local ok, reply = pcall(request.plan, invocation, count, { mode = action.kind == "edit" and "normal" or nil })
  if ok then
    return hand_over(reply.effect)
  end
  local problem = errors.worded(reply)
  if not (action.twin and errors.blames_engine(problem)) then
    error(problem, 0)
  end
  fallback.note(problem)
  scoped.normal((action.is_inclusive and "v" or "") .. math.max(count, 1) .. action.twin)
end

---@param invocation whittle.Invocation
---@return string keys They make an edit of the Visual selection, which `.` repeats on as much text.
function M.on_selection(invocation)
  local one, other = vim.fn.virtcol("v", true), vim.fn.virtcol(".", true)
  local right = vim.fn.winsaveview().curswant == vim.v.maxcol and 2 ^ 30 or math.max(one[2], other[2])
  local shapes = { char = "v", line = "V", block = ("\22%d"):format(right + 1 - math.min(one[1], other[1])) }
  local function work(kind)
    edit.run_file_changed_ro()
    local region = { type = shapes[kind], exclusive = false, eol = true }
    invocation.selected = vim.tbl_map(function(ends)
      local row, col = ends[1][2] - 1, ends[1][3] - 1
      return { { row, col }, vim.api.nvim_buf_get_text(0, row, col, row, ends[2][3], {})[1] }
    end, vim.fn.getregionpos(vim.fn.getpos("'["), vim.fn.getpos("']"), region))
    make_edit(request.plan(invocation, 0, { mode = "normal" }).effect --[[@as whittle.Effect.edit]], vim.v.register)
  end
  vim.go.operatorfunc = "v:lua." .. callback.name("selection", function(kind)
    errors.report(work, kind)
  end)
  return "g@"
end

---What `.` may repeat. The keys hold only an index, so that no text of the user's is in a command.
---@type whittle.Invocation[]
local repeatable = {}

---@param invocation whittle.Invocation
---@return string keys They plan anew each time.
function M.keys(invocation)
  local index = 1
  while repeatable[index] and not vim.deep_equal(repeatable[index], invocation) do
    index = index + 1
  end
  repeatable[index] = vim.deepcopy(invocation)
  return callback.keys("repeat_" .. index, function()
    M.run(repeatable[index], vim.v.count)
  end)
end

return M
