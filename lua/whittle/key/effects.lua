---Carries out what the engine says a key does, outside an operator.
local callback = require("whittle.nvim.callback")
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")
local selection = require("whittle.key.selection")

local M = {}

---@param effect any A `whittle.Effect` that moves or selects.
function M.take(effect)
  if effect.kind == "select" then
    selection.select(effect)
  elseif effect.anchor then
    selection.take_object(effect.anchor, effect.cursor, effect.shape or select(2, editor.mode()))
  else
    if effect.kind == "deselect" then
      selection.leave()
    end
    editor.set_cursor(effect.cursor)
  end
  if vim.fn.foldclosed(".") > 0 then
    scoped.aim_at_cursor()
  end
end

---@param effect whittle.Effect
---@return string keys They take the effect once the mapping has returned and the text is unlocked.
function M.taking(effect)
  return callback.keys("later", function()
    M.take(effect)
  end)
end

---A built-in motion opens folds only if it was typed, which a mapped key never is. The fold must open
---in the same command as the move, or a selection would grow to all of it.
---@param effect whittle.Effect
---@return string keys
function M.revealing(effect)
  local listener, was_typed = vim.api.nvim_create_namespace("whittle.typed"), false
  vim.on_key(function(_, typed)
    was_typed = typed ~= nil and typed ~= ""
    vim.on_key(nil, listener)
  end, listener)
  return callback.keys("later", function()
    M.take(effect)
    if was_typed or effect.kind == "select" then
      scoped.outside_select_mode(function()
        scoped.normal("zv")
      end)
      scoped.aim_at_cursor()
    end
  end)
end

return M
