---The way of a key: from the press of a `<Plug>` mapping to keys for Neovim.
local actions = require("whittle.actions")
local callback = require("whittle.nvim.callback")
local config = require("whittle.config")
local editor = require("whittle.nvim.editor")
local effects = require("whittle.key.effects")
local errors = require("whittle.nvim.errors")
local fallback = require("whittle.key.fallback")
local operator = require("whittle.key.operator")
local process = require("whittle.engine.process")
local scoped = require("whittle.nvim.scoped")
local search = require("whittle.nvim.search")
local settings = require("whittle.read.settings")
local stops = require("whittle.key.stops")

local M = {}

---Reads the character of a `till`, as `t` does.
---@param invocation whittle.Invocation
---@return boolean is_complete False if the user cancels.
local function read_character(invocation)
  if invocation.text or invocation.action.kind ~= "till" then
    return true
  end
  local ok, char = pcall(vim.fn.getcharstr)
  if char == "\11" then
    ok, char = pcall(function()
      return vim.fn.digraph_get(vim.fn.getcharstr() .. vim.fn.getcharstr())
    end)
  end
  if not ok or char == "" or char == "\27" or char == "\3" or char:byte() == 0x80 then
    return false
  end
  -- 'keymap' and `:lmap` apply.
  local mapped = vim.bo.iminsert == 1 and vim.fn.maparg(vim.fn.keytrans(char), "l") or ""
  invocation.text = mapped ~= "" and vim.keycode(mapped --[[@as string]]) or char
  return true
end

---@param invocation whittle.Invocation
---@param count integer
---@return string
local function keys_for(invocation, count)
  local action, mode, shape = invocation.action, editor.mode()
  if action.kind == "find" then
    return (mode == "operator" and not shape and "V" or "") .. operator.keys(invocation)
  elseif action.kind == "everywhere" then
    return search.has_our_tilde() and "<Cmd>%Whittle sub &r<CR>" or "g&"
  elseif action.kind == "deletion" and mode == "normal" then
    return "d" .. operator.keys(invocation)
  elseif action.kind == "edit" and mode == "visual" then
    return operator.on_selection(invocation)
  elseif not read_character(invocation) then
    return mode == "operator" and "<Esc>" or ""
  end
  local reply = stops.plan(invocation, count)
  if action.kind == "till" then
    -- `;` and `,` go on from it, as from `t`.
    local forward = action.direction == "forward" and 1 or 0
    vim.call("setcharsearch", { char = invocation.text, forward = forward, ["until"] = 1 })
  end
  if reply.is_builtin then
    return action.twin --[[@as string]]
  end
  local press = reply.press
  local call = press.call == "operate" and operator.keys(invocation)
    or press.call == "take" and effects.taking(reply.effect)
    or press.call == "reveal" and effects.revealing(reply.effect)
  return press.before .. (call or "") .. press.after
end

---@param problem string
---@return string keys
local function raising(problem)
  return callback.keys("later", function()
    error(problem, 0)
  end)
end

---@param invocation whittle.Invocation
---@param count integer
---@return string? keys
---@return string? problem
local function keys_or_twin(invocation, count)
  local ok, result = pcall(keys_for, invocation, count)
  if ok then
    fallback.note_success()
    return result
  end
  local action, mode, problem = invocation.action, editor.mode(), errors.worded(result)
  local twin = action[(mode == "insert" or mode == "cmdline") and mode .. "_twin" or "twin"]
  if not twin or errors.is_interrupt(result) then
    return nil, problem
  end
  return twin .. (fallback.note(problem) and raising(problem) or "")
end

---Does what a first press would have to wait for. If that fails, the press will say why.
function M.warm_up()
  pcall(function()
    local options = config.get()
    settings.for_key(options)
    process.get(options.bin, process.PATIENCE_MS.typing, true)
  end)
end

---@param name string
---@return string keys
function M.press(name)
  local mode = editor.mode()
  if mode == "insert" then
    -- Insert mode resolves a mapping while it reads ahead, before the text typed so far is in.
    return callback.keys("later", function()
      M.act(name, {})
    end)
  end
  local keys, problem =
    keys_or_twin({ name = name, action = assert(actions[name]) }, mode == "cmdline" and 0 or vim.v.count)
  return keys or raising(problem --[[@as string]])
end

---@param name string
---@param options whittle.ActionOptions
function M.act(name, options)
  config.check_string(name, "the action's name")
  config.check_action(options, "options")
  local action = actions[name]
  if not action then
    return errors.raise("unknown action `%s`; see :help whittle-keys", vim.fn.strtrans(name))
  elseif action.kind == "object" and editor.mode() == "normal" then
    scoped.normal("v")
  end
  local mode = editor.mode()
  local is_typing = mode == "insert" or mode == "cmdline"
  local count = options.count or is_typing and 0 or vim.v.count
  local invocation = {
    name = name,
    action = action,
    words = options.words,
    text = action.kind == "till" and options.char or options.with,
  }
  if not action.modes:find(mode == "visual" and "x" or mode:sub(1, 1)) then
    errors.raise("the action `%s` does not work in %s mode", name, mode)
  elseif mode == "operator" then
    -- No line has a line break, so the operator is cancelled.
    invocation.text = not read_character(invocation) and "\n" or invocation.text
    return operator.run(invocation, count)
  end
  -- The keys would report a mistake in the configuration, where this must raise it.
  config.words(config.get())
  local keys, problem = keys_or_twin(invocation, count)
  if not keys then
    error(problem, 0)
  elseif is_typing then
    vim.api.nvim_feedkeys(vim.keycode(keys), "in", false)
  elseif keys ~= "" then
    local register = options.register or vim.v.register
    local prefix = (register ~= editor.default_register() and '"' .. register or "") .. (count > 0 and count or "")
    scoped.outside_select_mode(function()
      vim.cmd.normal({ (action.kind == "selection" and "" or prefix) .. vim.keycode(keys), bang = true })
    end)
  end
end

return M
