---Keeps the cursors and the top lines of windows on their text while their buffer changes.
local errors = require("whittle.nvim.errors")
local windows = require("whittle.nvim.windows")

local M = {}

local NAMESPACE = vim.api.nvim_create_namespace("whittle.views")

---Neovim would use an id again, and undo would then put the new mark where the old one was.
local last_id = 0

---Marks a line.
---@param buffer integer
---@param line integer
---@return fun(): integer locate Says where that line is after the change.
local function track(buffer, line)
  local row, rows = math.max(line - 1, 0), vim.api.nvim_buf_line_count(buffer)
  local text = vim.api.nvim_buf_get_lines(buffer, row, row + 1, false)[1]
  last_id = last_id + 1
  local range = { id = last_id, end_row = row + 1, invalidate = true }
  local id = vim.api.nvim_buf_set_extmark(buffer, NAMESPACE, row, 0, range)
  return function()
    ---@type any
    local mark = vim.api.nvim_buf_get_extmark_by_id(buffer, NAMESPACE, id, { details = true })
    local rows_now = vim.api.nvim_buf_line_count(buffer)
    local slack, marked = math.abs(rows_now - rows), mark[1] or row
    if math.abs(marked - row) > slack and mark[3].invalid then
      -- It went with a whole block, as `:%!formatter` replaces one. It is likely to be near where it was.
      marked = row
      for distance = 0, slack do
        local near = rows_now < rows and row - distance or row + distance
        if near >= 0 and vim.api.nvim_buf_get_lines(buffer, near, near + 1, false)[1] == text then
          marked = near
          break
        end
      end
    end
    return math.min(marked + 1, rows_now)
  end
end

---@param buffer integer
---@param showing integer[] They show the buffer.
---@param work function
function M.keeping(buffer, showing, work)
  if #showing == 0 then
    return work()
  end
  local kept = vim.tbl_map(function(window)
    local view = windows.call(window, vim.fn.winsaveview)
    return { window = window, view = view, cursor = track(buffer, view.lnum), top = track(buffer, view.topline) }
  end, showing)
  errors.finally(work, function()
    for _, one in ipairs(kept) do
      -- An autocommand may have closed it.
      if vim.list_contains(vim.fn.win_findbuf(buffer), one.window) then
        one.view.lnum, one.view.topline = one.cursor(), one.top()
        windows.call(one.window, function()
          vim.fn.winrestview(one.view)
        end)
      end
    end
    pcall(vim.api.nvim_buf_clear_namespace, buffer, NAMESPACE, 0, -1)
  end)
end

---The window that `nvim_buf_call` borrows for the buffer, if any. A change there moves its cursor.
---@param buffer integer
---@return integer[]
function M.borrowed(buffer)
  local showing = vim.fn.win_findbuf(buffer)
  local window = showing[1] and vim.api.nvim_buf_call(buffer, vim.api.nvim_get_current_win)
  return vim.list_contains(showing, window) and { window } or {}
end

return M
