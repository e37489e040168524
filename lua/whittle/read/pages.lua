---Text for keys, in pieces small enough that a line's length costs nothing.
local editor = require("whittle.nvim.editor")
local protocol = require("whittle.engine.protocol")

local M = {}

local PAGE_BYTES, CONTEXT_BYTES = protocol.PAGE_BYTES, protocol.CONTEXT_BYTES

---@param row integer
---@param col integer Any that is too large gives the line's last page.
---@param line? string Stands for the buffer, if given.
---@return whittle.Page
local function page(row, col, line)
  local len = line and #line or vim.fn.col({ row + 1, "$" }) - 1
  local index = math.floor(math.max(0, math.min(col, len - 1)) / PAGE_BYTES)
  local start = math.max(0, index * PAGE_BYTES - CONTEXT_BYTES)
  local stop = math.min(len, (index + 1) * PAGE_BYTES + CONTEXT_BYTES)
  local text = line and line:sub(start + 1, stop) or vim.api.nvim_buf_get_text(0, row, start, row, stop, {})[1]
  return { row = row, index = index, text = text, line_len = len, fold = not line and editor.closed_fold(row) or nil }
end

---On the command line, that stands for the buffer.
---@param question { pos: whittle.Pos, count: integer, backward: boolean }
---@return whittle.Page[]
function M.answer(question)
  local line = editor.mode() == "cmdline" and vim.fn.getcmdline() or nil
  local pages, row, col = {}, question.pos[1], question.pos[2]
  local rows = line and 1 or vim.api.nvim_buf_line_count(0)
  while #pages < question.count and row >= 0 and row < rows do
    local next_page = page(row, col, line)
    pages[#pages + 1] = next_page
    col = (next_page.index + (question.backward and -1 or 1)) * PAGE_BYTES
    if col < 0 then
      row, col = row - 1, 2 ^ 31
    elseif col >= next_page.line_len then
      row, col = row + 1, 0
    end
  end
  return pages
end

return M
