---Finds a window to show a file in.
local M = {}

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
