---Loads files that nobody looks at yet.
local errors = require("whittle.nvim.errors")
local regions = require("whittle.read.regions")
local scoped = require("whittle.nvim.scoped")

local M = {}

local OPTION_ERRORS = { "E474", "E487", "E518", "E519", "E520", "E521", "E539", "E992" }

---Adds it under the short name that `:edit` would give it, where that cannot be misread.
---@param path string
---@return integer buffer
function M.add(path)
  local short = vim.fn.fnamemodify(path, ":.")
  return vim.fn.bufadd(short:find("^%w") and short or path)
end

---Gives the buffer its syntax, and its first window what `FileType` has set in one that is gone.
local function finish_loading()
  regions.load_syntax()
  local own = {}
  for name, option in pairs(vim.api.nvim_get_all_options_info()) do
    own[name] = option.scope == "buf" and { vim.bo[name] } or nil
  end
  if vim.bo.filetype ~= "" then
    -- A filetype plugin may undo itself with `:silent!`.
    local earlier_error = vim.v.errmsg
    vim.api.nvim_exec_autocmds("FileType", { pattern = vim.bo.filetype })
    vim.v.errmsg = earlier_error
  end
  -- EditorConfig and others have had their say after `FileType`.
  for name, value in pairs(own) do
    if vim.bo[name] ~= value[1] then
      vim.bo[name] = value[1]
    end
  end
end

---A swap file gets another ending than `swp` only if those before it, `swp` down to `swa`, are taken.
---@param buffer integer
---@return boolean
local function has_foreign_swap_file(buffer)
  local own = vim.fn.swapname(buffer)
  for letter in (own == "" and "" or "ponmlkjihgfedcba"):gmatch(".") do
    local name = own:sub(1, -3) .. "w" .. letter
    if name == own then
      return false
    elseif vim.fn.swapinfo(name).pid ~= vim.fn.getpid() then
      return true
    end
  end
  return false
end

---@param buffer integer
local function load_without_syntax(buffer)
  -- `scoped.with_options` cannot set 'eventignore', which its `:noautocmd` puts back.
  local ignored = vim.go.eventignore
  vim.go.eventignore = ignored == "" and "Syntax" or ignored .. ",Syntax"
  local ok, problem = pcall(scoped.with_options, vim.go, { shortmess = vim.go.shortmess .. "A" }, function()
    vim.fn.bufload(buffer)
  end)
  vim.go.eventignore = ignored
  -- Prose may look like a modeline, which `:edit` would only complain of.
  if not ok and not vim.list_contains(OPTION_ERRORS, tostring(problem):match("^Vim:(E%d+)")) then
    error(problem, 0)
  end
end

---Its syntax would take longer than all the rest, so that waits until it is shown.
---@param path string
---@param loaded table<integer, true> Gets the buffer, if it was not loaded before.
---@return integer buffer
function M.file(path, loaded)
  local buffer = M.add(path)
  if vim.api.nvim_buf_is_loaded(buffer) then
    return buffer
  elseif vim.fn.filereadable(path) == 0 then
    errors.raise("the file is gone or cannot be read")
  end
  loaded[buffer] = true
  load_without_syntax(buffer)
  local group = vim.api.nvim_create_augroup("whittle.load", { clear = false })
  vim.api.nvim_create_autocmd({ "BufWinEnter", "BufUnload" }, {
    group = group,
    buffer = buffer,
    nested = true,
    callback = function(event)
      vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
      if event.event == "BufWinEnter" then
        finish_loading()
      end
    end,
  })
  if has_foreign_swap_file(buffer) then
    errors.raise("another editor has a swap file for it")
  end
  return buffer
end

---Neovim looks for a hidden buffer's file having changed only when it is entered.
function M.refresh_hidden()
  for _, info in ipairs(vim.fn.getbufinfo({ bufloaded = 1 })) do
    local may_reload = info.hidden == 1 and info.changed == 0 and vim.fn.getbufvar(info.bufnr, "&autoread") == 1
    if may_reload and vim.fn.filereadable(info.name) == 1 then
      vim.cmd("silent! checktime " .. info.bufnr)
    end
  end
end

return M
