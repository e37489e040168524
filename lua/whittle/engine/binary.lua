---Where the plugin and its engine are.
local M = {}

local source = assert(debug.getinfo(1, "S")).source:sub(2)
M.ROOT = vim.fs.normalize(vim.fn.fnamemodify(source, ":p:h:h:h:h"), { expand_env = false })

local NAME = vim.fn.has("win32") == 1 and "whittle.exe" or "whittle"
local PACKED = vim.fs.joinpath(M.ROOT, "bin", NAME)
M.BUILT = vim.fs.joinpath(M.ROOT, "target/release", NAME)

---@type boolean
M.is_being_built = false

---@param configured? string The option `bin`.
---@return string? path
---@return string? problem
function M.find(configured)
  local path = configured and vim.fs.normalize(configured)
  if path and vim.fs.basename(configured) ~= configured then
    -- Normalizing turns `./whittle` into a name to look for on the PATH.
    path = vim.fs.abspath(path)
  end
  for _, candidate in ipairs({ PACKED, M.BUILT }) do
    path = path or (vim.uv.fs_stat(candidate) and candidate)
  end
  if vim.fn.executable(path or NAME) == 1 then
    return vim.fn.exepath(path or NAME)
  elseif path and vim.uv.fs_stat(path) then
    return nil, ("the engine %s is not executable; use chmod +x"):format(path)
  elseif path then
    return nil, ("the engine %s is missing; run :Whittle build"):format(path)
  end
  return nil, M.is_being_built and "the engine is still being built" or "the engine is missing; run :Whittle build"
end

return M
