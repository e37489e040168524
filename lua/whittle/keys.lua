---Turns the press of a `<Plug>` mapping into keys for Neovim.
---
---Where the text has no subwords, those are the built-in key itself. An operator that `.` repeats
---gets a command instead, which plans anew each time.
local config = require("whittle.config")
local editor = require("whittle.editor")
local effects = require("whittle.effects")
local errors = require("whittle.errors")
local plan = require("whittle.plan")

local M = {}

local BUILTIN = { w = true, b = true, e = true, ge = true, iw = true, aw = true }
local BUILTIN_IN_INSERT = { w = "<S-Right>", b = "<S-Left>", ["delete-back"] = "<C-S-w>", backspace = "<BS>" }

local FAIL, later = effects.FAIL, effects.later

---What `.` may repeat. The keys hold only an index, so that no text of the user's is in a command.
---@type { name: string, options: whittle.ActionOptions }[]
local repeatable = {}

---@param index integer
function M.operate(index)
  errors.report(effects.operate, repeatable[index].name, repeatable[index].options, vim.v.count)
end

---@param name string
---@param options whittle.ActionOptions
---@return string
local function each_time(name, options)
  local call = { name = name, options = { words = options.words, with = options.with, char = options.char } }
  local index = 1
  while repeatable[index] and not vim.deep_equal(repeatable[index], call) do
    index = index + 1
  end
  repeatable[index] = vim.deepcopy(call)
  return ("<Cmd>lua require'whittle.keys'.operate(%d)<CR>"):format(index)
end

---@return boolean
local function operator_repeats()
  local operator = vim.v.operator
  return operator ~= "zf" and operator ~= "!" and (operator ~= "y" or vim.go.cpoptions:find("y") ~= nil)
end

---A built-in motion opens folds only if it was typed, which a mapped key never is. The fold must open
---in the same command as the move, or a selection would grow to all of it.
---@param effect table
---@return string keys
local function opening_fold(effect)
  local listener, was_typed = vim.api.nvim_create_namespace("whittle.typed"), false
  vim.on_key(function(_, typed)
    was_typed = typed ~= nil and typed ~= ""
    vim.on_key(nil, listener)
  end, listener)
  return later(function()
    effects.take(effect)
    if was_typed or effect.kind == "select" then
      editor.outside_select_mode(function()
        editor.normal("zv")
      end)
      editor.aim_at_cursor()
    end
  end)
end

---@param name string
---@param options whittle.ActionOptions
---@return whittle.ActionOptions? Nothing if the user cancels.
local function with_character(name, options)
  if options.char or not name:find("^till") then
    return options
  end
  local ok, char = pcall(vim.fn.getcharstr)
  if char == "\11" then
    ok, char = pcall(function()
      return vim.fn.digraph_get(vim.fn.getcharstr() .. vim.fn.getcharstr())
    end)
  end
  if not ok or char == "" or char == "\27" or char == "\3" or char:byte() == 0x80 then
    return nil
  end
  -- As for `t`, 'keymap' and `:lmap` apply.
  local mapped = vim.bo.iminsert == 1 and vim.fn.maparg(vim.fn.keytrans(char), "l") or ""
  return vim.tbl_extend("force", options, {
    char = mapped ~= "" and vim.keycode(mapped --[[@as string]]) or char,
  })
end

---@param name string
---@param options whittle.ActionOptions
---@param count integer
---@return string
local function keys_for(name, options, count)
  local mode, shape = plan.mode()
  if name:find("^find") then
    return (mode == "operator" and not shape and "V" or "") .. each_time(name, options)
  elseif name == "sub-everywhere" then
    return require("whittle.search").has_our_tilde() and "<Cmd>%Whittle sub &r<CR>" or "g&"
  elseif name == "delete-to-word" and mode == "normal" then
    return "d" .. each_time(name, options)
  end
  local completed = with_character(name, options)
  if not completed then
    return mode == "operator" and "<Esc>" or ""
  end
  local reply = plan.of(name, completed, count)
  local effect, is_builtin = reply.effect, BUILTIN[name] and not reply.met_subwords
  local function take_effect()
    effects.take(effect)
  end
  effects.remember_character(name, completed)

  if effect.kind == "type" then
    return effect.keys
  elseif mode == "insert" and effect.kind == "select" then
    return "<C-\\><C-o>" .. opening_fold(effect)
  elseif mode == "insert" then
    -- An arrow key ends the insert for `u` and `.`, as moving must.
    return (editor.cursor()[2] > 0 and "<Left>" or "<Home>") .. later(take_effect)
  elseif effect.kind == "fail" then
    local can_move_first = mode ~= "operator" and not vim.fn.mode(1):find("^ni")
    return is_builtin and name or (can_move_first and later(take_effect) or "") .. FAIL
  elseif mode == "operator" then
    return is_builtin and not (reply.is_exact and operator_repeats()) and name or each_time(name, completed)
  elseif effect.kind == "edit" then
    return "g@" .. each_time(name, completed)
  end
  local opens_folds = effect.kind == "select" or (effect.kind == "move" and name ~= "ge" and editor.opens_folds("hor"))
  if opens_folds and vim.fn.foldclosed(effect.cursor[1] + 1) > 0 then
    return opening_fold(effect)
  end
  return is_builtin and name or later(take_effect)
end

---@param name string
---@return string? key
local function builtin_for(name)
  local mode = plan.mode()
  if mode == "insert" or mode == "cmdline" then
    return mode == "insert" and BUILTIN_IN_INSERT[name] or mode == "cmdline" and "<C-w>" or nil
  end
  return BUILTIN[name] and name or nil
end

---@param name string
---@param options whittle.ActionOptions
---@param count integer
---@return string? keys
---@return string? problem
local function keys_or_builtin(name, options, count)
  local ok, result = pcall(keys_for, name, options, count)
  if ok then
    effects.is_news(nil)
    return result
  end
  local problem, key = errors.worded(result), not errors.is_interrupt(result) and builtin_for(name)
  if not key then
    return nil, problem
  elseif not effects.is_news(problem) then
    return key
  elseif errors.blames_engine(problem) then
    effects.warn(problem)
    return key
  end
  return key .. later(function()
    error(problem, 0)
  end)
end

---@param name string
---@return string keys
function M.press(name)
  local mode = plan.mode()
  if mode == "insert" then
    -- Insert mode resolves a mapping while it reads ahead, before the text typed so far is in.
    return later(function()
      M.act(name, {})
    end)
  end
  local keys, problem = keys_or_builtin(name, {}, mode == "cmdline" and 0 or vim.v.count)
  return keys or later(function()
    error(problem, 0)
  end)
end

---@param name string
---@param options whittle.ActionOptions
function M.act(name, options)
  config.check_string(name, "the action's name")
  config.check_action(options, "options")
  if config.RECOMMENDED_KEYS[name] == nil then
    errors.raise("unknown action `%s`; see :help whittle-keys", vim.fn.strtrans(name))
  end
  if not vim.g.loaded_whittle then
    vim.cmd.runtime("plugin/whittle.lua")
  end
  if (name == "iw" or name == "aw") and plan.mode() == "normal" then
    editor.normal("v")
  end
  local mode = plan.mode()
  local is_typing = mode == "insert" or mode == "cmdline"
  local count = options.count or is_typing and 0 or vim.v.count
  if not require("whittle.keymap").works_in(name, mode == "visual" and "x" or mode:sub(1, 1)) then
    errors.raise("the action `%s` does not work in %s mode", name, mode)
  elseif mode == "operator" then
    return effects.operate(name, with_character(name, options) or { char = "\n" }, count)
  end
  -- The keys would report a mistake in the configuration, where this must raise it.
  config.words(config.get())
  local keys, problem = keys_or_builtin(name, options, count)
  if not keys then
    error(problem, 0)
  elseif is_typing then
    vim.api.nvim_feedkeys(vim.keycode(keys), "in", false)
  elseif keys ~= "" then
    local register = options.register or vim.v.register
    local prefix = (register ~= editor.default_register() and '"' .. register or "") .. (count > 0 and count or "")
    editor.outside_select_mode(function()
      vim.cmd.normal({ (name:find("^select") and "" or prefix) .. vim.keycode(keys), bang = true })
    end)
  end
end

return M
