---Extmarks of every namespace, signs among them.
local M = {}

---Those that touch the rows. The row above counts, for a range that ends at the start of the first.
---@param first integer
---@param last integer
---@return any[]
function M.on(first, last)
  return vim.api.nvim_buf_get_extmarks(
    0,
    -1,
    { math.max(first - 1, 0), 0 },
    { last, -1 },
    { details = true, overlap = true }
  )
end

---@param buffer integer
---@param namespace integer
---@param start whittle.Pos
---@param stop whittle.Pos
---@param group string
function M.highlight(buffer, namespace, start, stop, group)
  local mark = { end_row = stop[1], end_col = stop[2], hl_group = group, hl_eol = true, strict = false }
  vim.api.nvim_buf_set_extmark(buffer, namespace, start[1], start[2], mark)
end

---Told where an end of an extmark was and on which row it is now, it says where it belongs. Nothing leaves it.
---@alias whittle.Mover fun(pos: whittle.Pos, has_right_gravity: boolean, row_now?: integer): whittle.Pos?

---@param mark any As `M.on` gave it, perhaps before a change.
---@param moved whittle.Mover
function M.move(mark, moved)
  local id, details = mark[1], mark[4]
  local namespace = details.ns_id
  -- One that has gone with its line is made anew. A sign may have no namespace to ask in.
  ---@type any
  local now = details.sign_name and {} or vim.api.nvim_buf_get_extmark_by_id(0, namespace, id, { details = true })
  local end_row = now[3] and now[3].end_row
  local start = moved({ mark[2], mark[3] }, details.right_gravity, now[1])
  local stop = details.end_row and moved({ details.end_row, details.end_col }, details.end_right_gravity, end_row)
  if details.invalid or not (start or stop) then
    return
  elseif details.sign_name then
    -- A sign of `sign_place()` cannot be set as an extmark.
    local group = ""
    for name, number in pairs(vim.api.nvim_get_namespaces()) do
      group = number == namespace and name or group
    end
    local options = { lnum = (start or mark)[1] + 1, priority = details.priority }
    return pcall(vim.fn.sign_place, id, group, details.sign_name, "", options)
  end
  start = start or { now[1], now[2] }
  if details.end_row then
    details.end_row, details.end_col = unpack(stop or now[3] and { end_row, now[3].end_col } or start)
  end
  details.id, details.ns_id, details.strict = id, nil, false
  -- This value is reported, but not accepted.
  details.virt_text_pos = details.virt_text_pos ~= "win_col" and details.virt_text_pos or nil
  pcall(vim.api.nvim_buf_set_extmark, 0, namespace, start[1], start[2], details)
end

return M
