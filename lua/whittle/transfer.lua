---Moves many lines between the buffer and the engine.
local editor = require("whittle.editor")
local errors = require("whittle.errors")

local M = {}

---@class whittle.Rows
---@field first integer
---@field end integer The row after the last.

---A name in Neovim's private temporary directory; whatever starts with it goes when the job ends.
---@param job whittle.Job
---@return string?
function M.temporary_path(job)
  local ok, path = pcall(vim.fn.tempname)
  if not ok or path == "" then
    return nil
  end
  table.insert(job.cleanups, function()
    local folder, own = vim.fs.dirname(path), vim.fs.basename(path) .. "-"
    for name in vim.fs.dir(folder) do
      if vim.startswith(name, own) then
        vim.uv.fs_unlink(vim.fs.joinpath(folder, name))
      end
    end
  end)
  return path
end

---@param command string
---@param path string
local function file_command(command, path)
  local options = {
    -- It could have the file name the buffer or its alternate, or reset 'modified'.
    cpoptions = "",
    fsync = false,
    -- A `:write` that fails gives the buffer the file's time, and the next `:checktime` reloads it.
    -- That is not so if there was a backup to put back, so an empty file is overwritten with one.
    writeany = true,
    writebackup = true,
    backup = false,
    backupdir = ".",
    backupskip = "",
    patchmode = "",
  }
  editor.with_options(vim.go, options, function()
    -- Unlike `:silent`, this keeps the report from a caller's `execute()`.
    vim.fn.execute(("noautocmd keepalt keepjumps %s %s"):format(command, vim.fn.fnameescape(path)))
  end)
end

---@param question { runs: integer[][] }
---@return string
function M.lines(question)
  local runs = {}
  for index, rows in ipairs(question.runs) do
    runs[index] = table.concat(vim.api.nvim_buf_get_lines(0, rows[1], rows[2], true), "\n")
  end
  return table.concat(runs, "\n")
end

---@param rows whittle.Rows
---@param job whittle.Job
---@return { path?: string, bytes: integer }
function M.dump(rows, job)
  local path = M.temporary_path(job)
  path = path and path .. "-text"
  if path then
    -- A range is widened to closed folds.
    local ok, problem = pcall(editor.without_folds, function()
      assert(io.open(path, "w")):close()
      file_command(("lockmarks %d,%dwrite ++bin ++ff=unix ++enc=utf-8"):format(rows.first + 1, rows["end"]), path)
    end)
    if not ok and errors.is_interrupt(problem) then
      error(problem, 0)
    end
    path = ok and path or nil
  end
  return { path = path, bytes = editor.bytes_of(rows.first, rows["end"]) }
end

---Puts the lines of a file above `row`. `++bin` would stay set on the buffer.
---@param row integer
---@param path string
---@param modifiers string
function M.read(row, path, modifiers)
  file_command(("%s%dread ++ff=unix ++enc=utf-8 ++bad=keep"):format(modifiers, row), path)
end

return M
