---Neovim evaluates a `\=` expression for one match.
local editor = require("whittle.editor")

local M = {}

---`submatch()` works only inside a substitution, so one is staged on a string made of the groups.
---@param question { expression: string, pos: whittle.Pos, groups: string[] }
---@return string
function M.answer(question)
  local subject, pattern = "", "^"
  for index, group in ipairs(question.groups) do
    -- A control character keeps a group's combining marks from joining the one before.
    subject = subject .. "\1" .. editor.to_vim(group)
    pattern = pattern .. (index == 1 and [[.\zs.\{-}\%%%dc\ze]] or [[.\(.\{-}\)\%%%dc]]):format(#subject + 1)
  end
  local after_match = #subject - 1 - #question.groups[1]
  return editor.keeping_view(function()
    editor.set_cursor(question.pos)
    return vim.fn.substitute(subject, pattern, "\\=" .. question.expression, ""):sub(2, -after_match - 1)
  end)
end

return M
