---Where the plugin and its engine are. It requires nothing, so that build.lua can load it alone.
local M = {}

---Of the Lua side. The engine must be of the same.
M.VERSION = "0.1.0"

local source = assert(debug.getinfo(1, "S")).source:sub(2)
M.ROOT = vim.fs.normalize(vim.fn.fnamemodify(source, ":p:h:h:h"), { expand_env = false })

local NAME = vim.fn.has("win32") == 1 and "whittle.exe" or "whittle"

---@param configured? string The option `bin`.
---@return string? path
---@return string? problem
function M.find(configured)
  local path = configured and vim.fs.normalize(configured)
  for _, folder in ipairs({ "bin", "target/release" }) do
    local candidate = vim.fs.joinpath(M.ROOT, folder, NAME)
    path = path or (vim.uv.fs_stat(candidate) and candidate)
  end
  if vim.fn.executable(path or NAME) == 1 then
    return vim.fn.exepath(path or NAME)
  elseif path and vim.uv.fs_stat(path) then
    return nil, ("the engine %s is not executable; make it so, or run :Whittle build"):format(path)
  elseif path then
    return nil, ("the engine %s is missing; correct the option `bin`, or unset it and run :Whittle build"):format(path)
  end
  return nil, "the engine is missing; run :Whittle build"
end

return M
