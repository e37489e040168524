---Keeps the keys that `keys` asks for mapped, and no others.
local actions = require("whittle.actions")
local case_keys = require("whittle.key.case_keys")
local config = require("whittle.config")
local errors = require("whittle.nvim.errors")

local M = {}

---One key in one mode, as `keys` asks for it.
---@class whittle.Binding
---@field name string The action.
---@field desc string
---@field mode string
---@field key string As `vim.keycode()` gives it.
---@field yields boolean A mapping of the user's own goes first.

---@type whittle.Binding[]
local mapped = {}

---@param name string
---@return string
local function plug_of(name)
  return "<Plug>(whittle-" .. name .. ")"
end

---@param action whittle.Action
---@param key string
---@return string[]
local function usual_modes(action, key)
  local first = vim.keycode(key):byte()
  local types_text = first >= 0x20 and first ~= 0x7f and first ~= 0x80
  local modes = action.key_modes or action.modes
  return vim.split(types_text and modes:gsub("[ics]", "") or modes, "", { trimempty = true })
end

---The global mappings of each mode, by their keys. `maparg()` would see a buffer's own first.
---@return table<string, table<string, string>>
local function global_mappings()
  return vim.defaulttable(function(mode)
    local by_key = {}
    for _, mapping in ipairs(vim.api.nvim_get_keymap(mode)) do
      by_key[vim.keycode(mapping.lhs or "")] = mapping.rhs or ""
    end
    return by_key
  end)
end

---@return whittle.Binding[]
function M.wanted()
  local keys, bindings = config.get().keys, {}
  ---@type table<string, any>
  local named = type(keys) == "table" and keys or { all = keys }
  for name, action in vim.spairs(actions) do
    local yields = named[name] == nil
    local key, modes = named[name] or (yields and named.all and action.key), nil
    if type(key) == "table" then
      key, modes = key.key or key[1], type(key.mode) == "string" and { key.mode } or key.mode
    end
    for _, mode in ipairs(key and (modes or usual_modes(action, key)) or {}) do
      if not action.modes:find(mode) then
        errors.raise("keys.%s.mode: the action does not work in mode %s", name, mode)
      end
      table.insert(bindings, { name = name, desc = action.desc, mode = mode, key = vim.keycode(key), yields = yields })
    end
  end
  return bindings
end

local function update()
  local wanted = M.wanted()
  case_keys.map({})
  local present, after_cr = global_mappings(), {}
  for _, old in ipairs(mapped) do
    if present[old.mode][old.key] == plug_of(old.name) then
      vim.keymap.del(old.mode, vim.fn.keytrans(old.key))
      present[old.mode][old.key] = nil
    end
  end
  mapped = {}
  for _, binding in ipairs(wanted) do
    local name, key = binding.name, vim.fn.keytrans(binding.key)
    local is_free = not (binding.yields and present[binding.mode][binding.key])
    if is_free and binding.mode == "n" and key:find("^cr.") and not present.n[binding.key] then
      after_cr[key:sub(3)] = name
    elseif is_free then
      vim.keymap.set(binding.mode, key, plug_of(name), { desc = "whittle: " .. binding.desc })
      table.insert(mapped, binding)
    end
  end
  case_keys.map(after_cr)
end

function M.update()
  local ok, problem = pcall(update)
  if not ok then
    -- An error inside an assignment to `vim.g` would come out as a stack trace.
    vim.schedule(function()
      errors.echo(errors.worded(problem))
    end)
  end
end

return M
