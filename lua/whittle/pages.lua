---Text for keys, in pieces small enough that a line's length costs nothing.
local M = {}

-- The same as in `src/word/walker.rs` and `src/word/split.rs`.
local PAGE_BYTES, CONTEXT_BYTES = 512, 256

---@param row integer
---@param col integer Any that is too large gives the line's last page.
---@param line? string Stands for the buffer, if given.
---@return table
local function page(row, col, line)
  local len = line and #line or vim.fn.col({ row + 1, "$" }) - 1
  local index = math.floor(math.max(0, math.min(col, len - 1)) / PAGE_BYTES)
  local start = math.max(0, index * PAGE_BYTES - CONTEXT_BYTES)
  local stop = math.min(len, (index + 1) * PAGE_BYTES + CONTEXT_BYTES)
  if line then
    return { row, index, line:sub(start + 1, stop), len }
  end
  local fold = vim.fn.foldclosed(row + 1)
  local text = vim.api.nvim_buf_get_text(0, row, start, row, stop, {})[1]
  return { row, index, text, len, fold > 0 and { fold - 1, vim.fn.foldclosedend(row + 1) - 1 } or nil }
end

---@param pos whittle.Pos
---@param count integer
---@param backward boolean
---@param line? string
---@return table[]
function M.from(pos, count, backward, line)
  local pages, row, col = {}, pos[1], pos[2]
  local rows = line and 1 or vim.api.nvim_buf_line_count(0)
  while #pages < count and row >= 0 and row < rows do
    local next_page = page(row, col, line)
    pages[#pages + 1] = next_page
    col = (next_page[2] + (backward and -1 or 1)) * PAGE_BYTES
    if col < 0 then
      row, col = row - 1, 2 ^ 31
    elseif col >= next_page[4] then
      row, col = row + 1, 0
    end
  end
  return pages
end

---@param question { pos: whittle.Pos, count: integer, backward: boolean }
---@param job whittle.Job
---@return table[]
function M.answer(question, job)
  return M.from(question.pos, question.count, question.backward, job.line)
end

return M
