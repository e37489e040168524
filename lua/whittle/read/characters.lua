---What this Neovim says of characters, and of where they are on the screen.
local editor = require("whittle.nvim.editor")

local M = {}

---@param question whittle.Question.characters
---@return integer[]
function M.classify(question)
  -- The other engine knows the cases of Latin-1 only.
  local regex, values = question.atom and vim.regex("\\%#=2" .. question.atom), {}
  for code = question.first, question["end"] - 1 do
    local char = vim.fn.nr2char(code)
    table.insert(values, regex and (regex:match_str(char) and 1 or 0) or vim.fn.charclass(char))
  end
  return values
end

---@param question whittle.Question.width
---@return integer
function M.width(question)
  return vim.fn.strdisplaywidth(editor.to_vim(question.text))
end

---@param question whittle.Question.columns
---@return integer[]
function M.columns(question)
  local before = { 0 }
  for col = 1, question.cols - 1 do
    before[col + 1] = vim.fn.virtcol({ question.row + 1, col })
  end
  return before
end

return M
