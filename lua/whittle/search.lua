---The last search pattern, and the `~` that goes with it.
local editor = require("whittle.editor")

local M = {}

---The pattern that the search command of `set_for_now` takes.
M.typed = ""

---A function or an autocommand gives the last search back when it ends, unless `@/` was assigned.
---@return boolean
local function is_lent()
  return vim.fn.eval([[indexof(getstacktrace(), "has_key(v:val, 'funcref') || has_key(v:val, 'event')")]]) >= 0
end

---Runs a command on the scratch buffer. Unlike `:silent!`, it keeps an error from a caller's `execute()`.
---@param command string
local function unheard(command)
  local earlier_error = vim.v.errmsg
  vim.api.nvim_buf_call(editor.scratch(), function()
    vim.fn.execute("noautocmd keepjumps " .. command, "silent!")
  end)
  vim.v.errmsg = earlier_error
end

---@param pattern string
local function set_for_now(pattern)
  M.typed = pattern
  editor.with_options(vim.go, { langremap = false }, function()
    unheard(vim.keycode("normal! /<Cmd>lua vim.fn.setcmdline(require'whittle.search'.typed)<CR><CR>"))
  end)
end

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
    unheard([[keeppatterns s/\%0l/]] .. editor.to_vim(replacement) .. "/&")
  end
end

---@param pattern string
---@param is_forward boolean Whether `n` goes down from now on, or keeps its direction.
function M.set(pattern, is_forward)
  local direction = vim.v.searchforward
  -- In a search command a `/` would end the pattern.
  if is_lent() and not pattern:find("/", 1, true) then
    set_for_now(pattern)
  else
    vim.fn.setreg("/", pattern)
    vim.fn.histadd("search", pattern)
  end
  vim.v.searchforward, vim.v.hlsearch = is_forward and 1 or direction, 1
end

---Runs `work` with one line of text in the scratch buffer.
---@param line string
---@param work function
---@return any
local function on_text(line, work)
  local keywords = vim.bo.iskeyword
  return vim.api.nvim_buf_call(editor.scratch(), function()
    vim.api.nvim_buf_set_lines(0, 0, -1, true, { line, "" })
    return editor.with_options(vim.bo, { iskeyword = keywords }, work)
  end)
end

---@param question { text: string }
---@return boolean
function M.is_exempt(question)
  return on_text(question.text, function()
    return vim.fn.search("", "cnw") > 0 and vim.fn.search(vim.fn.getreg("/"), "cnw") == 0
  end)
end

---@return string[]
function M.builtin_tilde()
  return on_text("", function()
    -- If the flags of the last `:s` include `c`, the `l` answers its prompt.
    unheard("normal! :keeppatterns 1s/^/" .. (vim.go.magic and "~" or "\\~") .. "/&\rl")
    local text = vim.api.nvim_buf_get_lines(0, 0, 1, true)[1]
    return { text ~= "" and text or nil }
  end)
end

return M
