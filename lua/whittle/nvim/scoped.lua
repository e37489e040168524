---Runs things with some of the editor's state changed, and leaves no trace of that.
local callback = require("whittle.nvim.callback")
local editor = require("whittle.nvim.editor")
local errors = require("whittle.nvim.errors")
local windows = require("whittle.nvim.windows")

local M = {}

---Runs `work` under Ex modifiers, which reach the API calls that it makes.
---@param modifiers string
---@param work function
function M.under(modifiers, work)
  local ok, problem = true, nil
  local name = callback.name("under", function()
    ok, problem = pcall(work)
  end)
  vim.api.nvim_command(modifiers .. " lua " .. name .. "()")
  if not ok then
    error(problem, 0)
  end
end

---Runs `work` with some options changed.
---@param scope table `vim.go`, or `vim.wo[window][0]`.
---@param values table<string, any>
---@param work function
---@return any
function M.with_options(scope, values, work)
  local function swap()
    M.under("noautocmd", function()
      for name, value in pairs(values) do
        values[name] = scope[name]
        if values[name] ~= value then
          scope[name] = value
        end
      end
    end)
  end
  swap()
  return errors.finally(work, swap)
end

---Unlike `nvim_buf_call`, it hands on an error as it was raised, and a result as it was returned.
---@param buffer integer
---@param work function
---@param argument any
---@return any
function M.in_buffer(buffer, work, argument)
  ---@type boolean, any
  local ok, result
  vim.api.nvim_buf_call(buffer, function()
    ok, result = pcall(work, argument)
  end)
  if not ok then
    error(result, 0)
  end
  return result
end

---Runs built-in keys, which the user's options must not turn into others.
---@param keys string
---@param modifiers? string
function M.normal(keys, modifiers)
  local function run()
    vim.cmd(("%s normal! %s"):format(modifiers or "", vim.keycode(keys)))
  end
  if vim.go.selectmode == "" and not vim.go.langremap then
    run()
  else
    M.with_options(vim.go, { selectmode = "", langremap = false }, run)
  end
end

---Runs `work` in Visual mode if Select mode is on, where Normal-mode keys would be typed as text.
---@param work function
---@return any
function M.outside_select_mode(work)
  if not editor.is_select_mode() then
    return work()
  end
  M.normal("<C-g>", "noautocmd")
  return errors.finally(work, function()
    if vim.fn.mode():find("^[vV\22]") then
      M.normal("<C-g>", "noautocmd")
    end
  end)
end

---Runs `work` with every fold of this window open.
---@param work function
---@return any
function M.without_folds(work)
  return M.with_options(editor.this_window(), { foldenable = false }, work)
end

---Runs `work` and puts the cursor and the view back.
---@param work function
---@return any
function M.keeping_view(work)
  local window, view = vim.api.nvim_get_current_win(), vim.fn.winsaveview()
  return errors.finally(work, function()
    if vim.api.nvim_get_current_win() == window then
      vim.fn.winrestview(view)
    end
  end)
end

---Runs `work` and puts back the cursor and the view of each window on the buffer.
---@param work function
---@param last integer Those below this row follow their text.
function M.keeping_views(work, last)
  local rows, views = vim.api.nvim_buf_line_count(0), {}
  for _, window in ipairs(editor.windows()) do
    views[window] = windows.call(window, vim.fn.winsaveview)
  end
  errors.finally(work, function()
    local added = vim.api.nvim_buf_line_count(0) - rows
    for window, view in pairs(views) do
      view.lnum = view.lnum + (view.lnum > last + 1 and added or 0)
      -- As for Neovim's own commands, rows that come just above a window's first are shown.
      view.topline = view.topline + (view.topline > last + (added > 0 and 2 or 1) and added or 0)
      windows.call(window, function()
        vim.fn.winrestview(view)
      end)
    end
  end)
end

---Has `j` and `k` aim for the cursor's column. In a closed fold Neovim would take the first.
function M.aim_at_cursor()
  M.without_folds(function()
    vim.fn.cursor(vim.list_slice(vim.fn.getpos("."), 2))
    vim.fn.winsaveview()
  end)
end

---Runs `:write` or `:read` on a file that is none of the user's business.
---@param command string
---@param path string
function M.file_command(command, path)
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
    -- It applies to a path with a `~` in it, and may cover the temporary directory.
    wildignore = "",
  }
  M.with_options(vim.go, options, function()
    -- Unlike `:silent`, this keeps the report from a caller's `execute()`.
    vim.fn.execute(("noautocmd keepalt keepjumps %s %s"):format(command, vim.fn.fnameescape(path)))
  end)
end

return M
