---Keeps the keys that `keys` asks for mapped, and no others.
local config = require("whittle.config")
local errors = require("whittle.errors")

local M = {}

---@type { mode: string, key: string, plug: string }[]
local mapped = {}

---@param name string
---@param mode string
---@return boolean
function M.works_in(name, mode)
  return vim.fn.maparg("<Plug>(whittle-" .. name .. ")", mode) ~= ""
end

---@param name string
---@param key string
---@return string[]
local function usual_modes(name, key)
  local first = vim.keycode(key):byte()
  local types_text = first >= 0x20 and first ~= 0x7f and first ~= 0x80
  return vim.tbl_filter(function(mode)
    return M.works_in(name, mode)
  end, types_text and { "n", "x", "o" } or { "n", "x", "o", "i", "c", "s" })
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

local function update()
  local keys = config.get().keys
  local present = global_mappings()
  for _, old in ipairs(mapped) do
    if present[old.mode][old.key] == old.plug then
      vim.keymap.del(old.mode, vim.fn.keytrans(old.key))
      present[old.mode][old.key] = nil
    end
  end
  mapped = {}
  ---@type table<string, any>
  local wanted = type(keys) == "table" and keys or keys and config.RECOMMENDED_KEYS or {}
  for name, entry in pairs(wanted) do
    local key, modes = entry, nil
    if type(entry) == "table" then
      key, modes = entry.key or entry[1], type(entry.mode) == "string" and { entry.mode } or entry.mode
    end
    for _, mode in ipairs(key and (modes or usual_modes(name, key)) or {}) do
      if not M.works_in(name, mode) then
        errors.raise("keys.%s.mode: the action does not work in mode %s", name, mode)
      elseif keys ~= true or not present[mode][vim.keycode(key)] then
        local plug = "<Plug>(whittle-" .. name .. ")"
        vim.keymap.set(mode, key, plug, { desc = "whittle: " .. name })
        table.insert(mapped, { mode = mode, key = vim.keycode(key), plug = plug })
      end
    end
  end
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
