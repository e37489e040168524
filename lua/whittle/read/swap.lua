---The swap files of buffers that Whittle has loaded, and that nobody has looked at yet.
local scoped = require("whittle.nvim.scoped")

local M = {}

---Each swap file stays open, and macOS allows a process only 256 open files. So many are left for other uses.
local SPARE = { while_hidden = 96, once_shown = 32 }

---By buffer, the name that Neovim chose, and whether the file was closed again.
---@type table<integer, { name: string, is_released: boolean }>
local swaps = {}

---How many more swap files may stay open before the free ones are counted again.
local allowance = 0

---@param most integer
---@return integer count How many more files Neovim can open, up to `most`.
local function count_free(most)
  local opened = {}
  repeat
    local descriptor = vim.uv.fs_open(vim.v.progpath, "r", 0)
    opened[#opened + 1] = descriptor
  until not descriptor or #opened == most
  for _, descriptor in ipairs(opened) do
    vim.uv.fs_close(descriptor)
  end
  return #opened
end

---@return boolean
local function may_stay_open()
  if allowance <= 0 then
    allowance = count_free(SPARE.while_hidden + SPARE.once_shown) - SPARE.while_hidden
  end
  allowance = allowance - 1
  return allowance >= 0
end

---@param buffer integer
---@param modifiers string
---@param is_on boolean
local function switch(buffer, modifiers, is_on)
  scoped.under(modifiers, function()
    vim.bo[buffer].swapfile = is_on
  end)
end

---Has a buffer that was just loaded do without its swap file, if Neovim could not open many more files.
---@param buffer integer
function M.release_if_scarce(buffer)
  local name = vim.fn.swapname(buffer)
  swaps[buffer] = { name = name, is_released = name ~= "" and not may_stay_open() }
  if swaps[buffer].is_released then
    switch(buffer, "noautocmd", false)
  end
end

---For a buffer that is being shown.
---@param buffer integer
function M.resume(buffer)
  if swaps[buffer].is_released and count_free(SPARE.once_shown) == SPARE.once_shown then
    switch(buffer, "noautocmd", true)
  end
  swaps[buffer] = nil
end

---For a buffer that is being unloaded.
---@param buffer integer
function M.forget(buffer)
  if swaps[buffer].is_released then
    switch(buffer, "noautocmd noswapfile", true)
  end
  swaps[buffer] = nil
end

---@param name string Of a swap file.
---@param buffer integer
---@return boolean
local function is_in_the_way(name, buffer)
  local info = vim.fn.swapinfo(name)
  if info.error then
    return vim.uv.fs_lstat(name) ~= nil
  end
  -- In a shared 'directory', it may be for a file of the same name elsewhere.
  local its_file = info.fname ~= "" and vim.uv.fs_realpath(vim.fn.fnamemodify(info.fname, ":p"))
  if
    info.pid == vim.fn.getpid() or (its_file and its_file ~= vim.uv.fs_realpath(vim.api.nvim_buf_get_name(buffer)))
  then
    return false
  end
  -- The process id is 0 once that editor has ended.
  return info.pid ~= 0 or info.dirty ~= 0 or info.host ~= vim.fn.hostname():sub(1, 39)
end

---Whether another editor has the file open, or has died with changes to it that were not saved.
---@param buffer integer
---@return boolean
function M.is_contested(buffer)
  local own = swaps[buffer] and swaps[buffer].name or ""
  -- A swap file gets another ending than `swp` only if those before it, `swp` down to `swa`, are taken.
  for letter in (own == "" and "" or "ponmlkjihgfedcba"):gmatch(".") do
    local name = own:sub(1, -3) .. "w" .. letter
    if is_in_the_way(name, buffer) then
      return true
    elseif name == own then
      return false
    end
  end
  return false
end

return M
