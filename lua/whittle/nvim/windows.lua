---Works in other windows, and finds one to show a file in.
local M = {}

---As `nvim_win_call()`. With 'autochdir', that may leave the names of buffers relative to
---another directory than the current one, and saving would then write the wrong files.
---@param window integer
---@param work function
---@return any
function M.call(window, work)
  if not vim.go.autochdir then
    return vim.api.nvim_win_call(window, work)
  end
  local ok, result = pcall(vim.api.nvim_win_call, window, work)
  -- Changing to the same directory works the names out anew.
  vim.cmd("noautocmd call chdir(getcwd())")
  if not ok then
    error(result, 0)
  end
  return result
end

---In this window or the one before, unless they are for something else, such as the quickfix list.
---@param buffer integer
---@param preferred? integer A window to try before the previous one.
function M.show(buffer, preferred)
  for _, window in ipairs({ vim.fn.win_getid(), preferred or 0, vim.fn.win_getid(vim.fn.winnr("#")) }) do
    local is_here = vim.fn.win_id2win(window) > 0
    if is_here and vim.bo[vim.fn.winbufnr(window)].buftype == "" and not vim.wo[window].winfixbuf then
      vim.api.nvim_set_current_win(window)
      return vim.cmd("keepalt hide buffer " .. buffer)
    end
  end
  vim.cmd("keepalt topleft split | keepalt buffer " .. buffer)
end

return M
