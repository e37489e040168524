---The last search pattern, and the `~` that goes with it.
local callback = require("whittle.nvim.callback")
local editor = require("whittle.nvim.editor")
local scoped = require("whittle.nvim.scoped")
local scratch = require("whittle.nvim.scratch")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---@type string?
local our_tilde

---Whether `~` is still what `M.set_tilde` made it, so that no `:s` has come since.
---@return boolean
function M.has_our_tilde()
  return our_tilde ~= nil and vim.fn["whittle#is_tilde"](editor.to_vim(our_tilde)) == 1
end

---`g&` takes the last search and `~`. We set the one, so the other must be ours too.
---@param replacement string In which no `/` ends a `:s`.
function M.set_tilde(replacement)
  our_tilde = replacement
  if not M.has_our_tilde() then
    -- With `:keeppatterns` and the flag `&`, all that `&` repeats stays as it is.
    scratch.unheard([[keeppatterns s/\%0l/]] .. editor.to_vim(replacement) .. "/&")
  end
end

---@param pattern string
---@param is_forward boolean Whether `n` goes down from now on, or keeps its direction.
function M.set(pattern, is_forward)
  local direction = vim.v.searchforward
  -- A function or an autocommand gives the last search back when it ends, unless `@/` was assigned.
  local is_lent = undocumented.is_called_by("funcref") or undocumented.is_called_by("event")
  -- In a search command a `/` would end the pattern.
  if is_lent and not pattern:find("/", 1, true) then
    local typing = callback.keys("search", function()
      vim.fn.setcmdline(pattern)
    end)
    scoped.with_options(vim.go, { langremap = false }, function()
      scratch.unheard(vim.keycode("normal! /" .. typing .. "<CR>"))
    end)
  else
    vim.fn.setreg("/", pattern)
    vim.fn.histadd("search", pattern)
  end
  vim.v.searchforward, vim.v.hlsearch = is_forward and 1 or direction, 1
end

---@param question whittle.Question.exempt_search
---@return boolean
function M.is_exempt(question)
  return scratch.on_text(question.text, function()
    return vim.fn.search("", "cnw") > 0 and vim.fn.search(vim.fn.getreg("/") --[[@as string]], "cnw") == 0
  end)
end

---@return string[]
function M.builtin_tilde()
  return scratch.on_text("", function()
    -- If the flags of the last `:s` include `c`, the `l` answers its prompt.
    scratch.unheard("normal! :keeppatterns 1s/^/" .. (vim.go.magic and "~" or "\\~") .. "/&\rl")
    local text = vim.api.nvim_buf_get_lines(0, 0, 1, true)[1]
    return { text ~= "" and text or nil }
  end)
end

return M
