---Where the plugin is, and how programs are found and replaced on this system.
local M = {}

local source = assert(debug.getinfo(1, "S")).source:sub(2)
M.ROOT = vim.fs.normalize(vim.fn.fnamemodify(source, ":p:h:h:h:h:h"), { expand_env = false })

M.IS_WINDOWS = vim.fn.has("win32") == 1
---What the name of a program ends in.
M.EXE = M.IS_WINDOWS and ".exe" or ""

---False for a copy that `make dist` has packed, which can neither fetch nor compile an engine.
---@return boolean
function M.has_sources()
  return vim.uv.fs_stat(M.ROOT .. "/Cargo.toml") ~= nil
end

---Unlike `exepath()`, this never looks in the current directory, where anyone's program may lie.
---@param name string
---@return string? path
function M.on_path(name)
  local file = vim.endswith(name:lower(), M.EXE) and name or name .. M.EXE
  for entry in vim.gsplit(vim.env.PATH or "", M.IS_WINDOWS and ";" or ":", { plain = true }) do
    local folder = entry:match('^"(.*)"$') or entry
    local path = vim.fs.joinpath(folder, file)
    if vim.fn.isabsolutepath(folder) == 1 and vim.fn.executable(path) == 1 then
      return path
    end
  end
  return nil
end

---@param folder string
---@return string[]
function M.names_in(folder)
  local names, scan = {}, vim.uv.fs_scandir(folder)
  for name in scan and vim.uv.fs_scandir_next or next, scan or {} do
    table.insert(names, name)
  end
  return names
end

---Puts a finished file in place in one step, so that nobody starts half a program.
---@param new string
---@param path string
---@return string? problem
function M.replace(new, path)
  local folder = vim.fs.dirname(path)
  if not vim.uv.fs_rename(new, path) then
    -- Windows lets a program that runs be renamed, but not replaced or deleted.
    local aside = ("%s.%d.replaced"):format(path, vim.uv.hrtime())
    vim.uv.fs_rename(path, aside)
    local _, problem = vim.uv.fs_rename(new, path)
    if problem then
      vim.uv.fs_rename(aside, path)
      return problem
    end
  end
  for _, name in ipairs(M.names_in(folder)) do
    if name:find("^whittle.*%.%d+%.replaced$") then
      vim.uv.fs_unlink(folder .. "/" .. name)
    end
  end
  return nil
end

return M
