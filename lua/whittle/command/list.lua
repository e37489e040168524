---The location list of `list`.
local errors = require("whittle.nvim.errors")

local M = {}

---@param side_effect whittle.SideEffect.list
function M.show(side_effect)
  if vim.bo.buftype == "quickfix" then
    errors.raise("cannot list the lines of a list; go to its file first")
  end
  local buffer = vim.api.nvim_get_current_buf()
  local items = vim.tbl_map(function(entry)
    return { bufnr = buffer, lnum = entry[1] + 1, col = 1, text = entry[2] }
  end, side_effect.entries)
  vim.fn.setloclist(0, {}, " ", { title = side_effect.title, items = items })
  vim.cmd.lopen()
end

---Runs a command. `list` leaves the cursor in the list's window, and from there it means the same file again.
---@param run fun(line: string, call: whittle.CommandCall): whittle.Result
---@param line string
---@param call whittle.CommandCall
---@return whittle.Result
function M.from_file_window(run, line, call)
  local is_again = vim.bo.buftype == "quickfix" and not call.range and vim.fn.match(line, [[\C^\s*l\%[ist]\a\@!]]) == 0
  local file_window = is_again and vim.fn.getloclist(0, { filewinid = 0 }).filewinid or 0
  if file_window == 0 then
    return run(line, call)
  end
  local list_window = vim.api.nvim_get_current_win()
  vim.api.nvim_set_current_win(file_window)
  local ok, result = pcall(run, line, call)
  if not ok then
    vim.fn.win_gotoid(list_window)
    error(result, 0)
  end
  return result
end

return M
