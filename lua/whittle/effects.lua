---Carries out what the engine says a key does.
local editor = require("whittle.editor")
local errors = require("whittle.errors")
local plan = require("whittle.plan")
local selection = require("whittle.selection")

local M = {}

---No command starts with this key, so it fails as a motion does: with a beep, and a macro stops.
M.FAIL = "<C-k>"

---@type function
local pending

function M.resume()
  errors.report(pending)
end

---Keys that run `work` once the mapping has returned and the text is unlocked.
---@param work function
---@return string
function M.later(work)
  pending = work
  return "<Cmd>lua require'whittle.effects'.resume()<CR>"
end

---@type string?
local last_problem

---So that a key which falls back on the built-in says why once, not at every press.
---@param problem string? Nothing after a key that worked.
---@return boolean
function M.is_news(problem)
  local is_new = problem ~= last_problem
  last_problem = problem
  return is_new
end

---@param problem string
function M.warn(problem)
  local longer = problem .. " (using the built-in keys)"
  errors.warn(#longer < vim.v.echospace and longer or problem)
end

---Lets `;` and `,` go on from `till`, as from `t`.
---@param name string
---@param options whittle.ActionOptions
function M.remember_character(name, options)
  if options.char and name:find("^till") then
    vim.call("setcharsearch", { char = options.char, forward = name == "till" and 1 or 0, ["until"] = 1 })
  end
end

---An effect outside an operator.
---@param effect table
function M.take(effect)
  if effect.kind == "select" then
    plan.is_leftward = effect.is_leftward or false
    selection.select(effect.anchor, effect.cursor)
  elseif effect.anchor then
    selection.visual(effect.anchor, effect.cursor, effect.shape or select(2, plan.mode()))
  else
    if effect.kind == "deselect" then
      selection.leave()
    end
    editor.set_cursor(effect.cursor)
  end
  if vim.fn.foldclosed(".") > 0 then
    editor.aim_at_cursor()
  end
end

---@param steps table[]
---@param register string
local function keep_removed(steps, register)
  local step = steps[#steps]
  if step.kind == "delete" then
    vim.fn.setreg(register, vim.fn.getline(step.first + 1, step["end"]), "V")
  else
    local start, stop = steps[1].start, step["end"]
    vim.fn.setreg(register, vim.api.nvim_buf_get_text(0, start[1], start[2], stop[1], stop[2], {}), "v")
  end
end

---@type function
local pending_edit

---The 'operatorfunc' of the keys that edit in Normal mode.
function M.finish_edit()
  errors.report(pending_edit)
end

---@param effect table
local function edit_as_operator(effect)
  local apply, steps, register = require("whittle.apply"), effect.steps, vim.v.register
  pending_edit = function()
    if #steps > 0 and vim.bo.modifiable and register ~= editor.default_register() then
      keep_removed(steps, register)
    end
    apply.whole(function()
      apply.steps(steps)
    end)
    editor.set_cursor(effect.cursor)
    if #steps > 0 then
      local row = steps[1].first or steps[1].start[1]
      require("whittle.outcome").mark_change({ row, row })
    end
  end
  vim.go.operatorfunc = "v:lua.require'whittle.effects'.finish_edit"
end

---Operators that need no cancelling, since they do nothing when the cursor has not moved.
local IDLE_ON_NOTHING = { d = true, gU = true, gu = true, ["g~"] = true }
local EDITS = { ["squeeze-here"] = true, ["one-space"] = true }
local BUILTIN_MOTIONS = { w = "%dw", b = "%db", e = "v%de", ge = "v%dge", iw = "v%diw", aw = "v%daw" }

---Is the motion of a pending operator, the first time and on each `.`.
---@param name string
---@param options whittle.ActionOptions
---@param count integer
function M.operate(name, options, count)
  if name:find("^find") then
    return require("whittle.command").find_again(count, name == "find-prev")
  end
  local is_edit = EDITS[name] or name:find("^case")
  if is_edit then
    require("whittle.apply").check_out()
  end
  local ok, reply = pcall(plan.of, name, options, count, is_edit and "normal" or nil)
  if not ok then
    local problem = errors.worded(reply)
    if not (BUILTIN_MOTIONS[name] and errors.blames_engine(problem)) then
      error(problem, 0)
    elseif M.is_news(problem) then
      M.warn(problem)
    end
    return editor.normal(BUILTIN_MOTIONS[name]:format(math.max(count, 1)))
  end
  local effect = reply.effect
  if effect.kind == "edit" then
    edit_as_operator(effect)
  elseif effect.kind == "visual" then
    selection.select_for_operator(effect.anchor, effect.cursor, effect.shape)
  elseif effect.kind == "move" then
    selection.move_for_operator(effect.cursor)
  elseif IDLE_ON_NOTHING[vim.v.operator] and vim.fn.mode(1) == "no" then
    -- Even so they would start an undo step.
    pcall(vim.cmd.undojoin)
    vim.api.nvim_feedkeys(
      vim.keycode(M.later(function()
        editor.set_cursor(effect.cursor)
      end) .. M.FAIL),
      "in",
      false
    )
  else
    editor.set_cursor(effect.cursor)
    -- Only an error cancels the operator from here.
    errors.echo("")
  end
end

return M
