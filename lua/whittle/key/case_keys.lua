---Maps `crs` and its like so that `c` does not wait for them, and they hide nobody's `r`.
---
---They are mapped as `rs` after the operator `c`. Only where another mapping would take `c` or `cr`
---first are they mapped whole, in Normal mode.
local actions = require("whittle.actions")
local callback = require("whittle.nvim.callback")
local editor = require("whittle.nvim.editor")

local M = {}

---The actions, by the key after `cr`.
---@type table<string, string>
local by_key = {}
---The mode that they are mapped in now, if any.
---@type string?
local mapped_in

local PREFIX = { n = "cr", o = "r" }

---@param keys string
---@param mode string
---@return any mapping Unless there is none, or it is ours.
local function foreign(keys, mode)
  local mapping = vim.fn.maparg(keys, mode, false, true) --[[@as table]]
  return mapping.lhs and not vim.startswith(mapping.desc or "", "whittle: ") and mapping or nil
end

---@return string? mode
local function best_mode()
  local change, remote = foreign("c", "n"), foreign("r", "o")
  local starts_operator = not change or vim.endswith(change.rhs or "", "c")
  if not starts_operator or foreign("cr", "n") or (remote and remote.nowait == 1) then
    return "n"
  end
  for last in pairs(by_key) do
    if foreign("r" .. last, "o") then
      return "n"
    end
  end
  local is_for_another = remote and vim.startswith(vim.fn.mode(true), "no") and vim.v.operator ~= "c"
  return not is_for_another and "o" or nil
end

---@param last string
---@param name string
---@return string keys
local function after_operator(last, name)
  if vim.v.operator ~= "c" then
    -- <Ignore> keeps this mapping from being taken again.
    vim.api.nvim_feedkeys(vim.keycode("r<Ignore>" .. last), "im", false)
    return ""
  end
  local prefix = '"' .. vim.v.register .. (vim.v.count > 0 and vim.v.count or "")
  return "<Esc>"
    .. callback.keys("later", function()
      local to_normal = editor.mode() == "insert" and "<C-o>" or ""
      vim.api.nvim_feedkeys(vim.keycode("<Plug>(whittle-" .. name .. ")"), "im", false)
      vim.api.nvim_feedkeys(vim.keycode(to_normal) .. prefix, "in", false)
    end)
end

---@param mode? string
local function move_to(mode)
  for last, name in pairs(mode ~= mapped_in and by_key or {}) do
    if mapped_in and not foreign(PREFIX[mapped_in] .. last, mapped_in) then
      pcall(vim.keymap.del, mapped_in, PREFIX[mapped_in] .. last)
    end
    local desc = "whittle: " .. actions[name].desc
    if mode == "o" then
      vim.keymap.set("o", "r" .. last, function()
        return after_operator(last, name)
      end, { expr = true, desc = desc })
    elseif mode == "n" and not foreign("cr" .. last, "n") then
      vim.keymap.set("n", "cr" .. last, "<Plug>(whittle-" .. name .. ")", { desc = desc })
    end
  end
  mapped_in = mode
end

local function settle()
  move_to(best_mode())
end

---@param wanted table<string, string> The actions, by the key after `cr`.
function M.map(wanted)
  move_to(nil)
  by_key = wanted
  local group = vim.api.nvim_create_augroup("whittle.case_keys", {})
  if next(by_key) then
    settle()
    -- No event tells of a new mapping, but one of these follows before it is used.
    vim.api.nvim_create_autocmd({ "SafeState", "VimEnter", "BufEnter" }, { group = group, callback = settle })
    vim.api.nvim_create_autocmd("ModeChanged", { group = group, pattern = { "*:no", "no*:n" }, callback = settle })
  end
end

return M
