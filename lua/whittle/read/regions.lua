---What the buffer's parser or syntax says of comments and strings.
local editor = require("whittle.nvim.editor")
local engine = require("whittle.engine")
local scratch = require("whittle.nvim.scratch")
local undocumented = require("whittle.nvim.undocumented")

local M = {}

---By language. They are our own: changing the highlighter's would spoil the user's colours.
---@type table<string, vim.treesitter.Query|false>
local queries = {}

---@param language string
---@return vim.treesitter.Query|false
local function query_for(language)
  if queries[language] == nil then
    local files = vim.treesitter.query.get_files(language, "highlights")
    local text = table.concat(vim.tbl_map(vim.fn.readblob, files), "\n")
    local ok, query = pcall(vim.treesitter.query.parse, language, engine.call("relevant_patterns", text))
    queries[language] = ok and #files > 0 and query
  end
  return queries[language]
end

---For a buffer that was loaded without it.
function M.load_syntax()
  if vim.b.current_syntax == nil and vim.bo.syntax ~= "" then
    vim.api.nvim_exec_autocmds("Syntax", { pattern = vim.bo.syntax, modeline = false })
  end
end

---@return string? language That of the buffer, if a parser for it is installed.
local function parsed_language()
  local language = vim.treesitter.language.get_lang(vim.bo.filetype)
  local ok, is_added = pcall(vim.treesitter.language.add, language or "")
  return language and ok and is_added and query_for(language) and language or nil
end

---@return vim.treesitter.LanguageTree?
local function highlighting_parser()
  local highlighter = vim.treesitter.highlighter.active[vim.api.nvim_get_current_buf()]
  return highlighter and query_for(highlighter.tree:lang()) and highlighter.tree or nil
end

---@return string[]
local function syntax_files()
  local name = vim.bo.filetype:match("^[^.]+")
  return name and vim.api.nvim_get_runtime_file(("syntax/%s.{vim,lua}"):format(name), true) or {}
end

---@return whittle.Highlighting
function M.highlighting()
  local has_syntax = vim.b.current_syntax ~= nil or syntax_files()[1] ~= nil
  local is_syntax_due = has_syntax and vim.g.syntax_on ~= nil and vim.bo.syntax == vim.bo.filetype
  local shows_parser = highlighting_parser() ~= nil
  return {
    filetype = vim.bo.filetype,
    extension = vim.fn.fnamemodify(vim.api.nvim_buf_get_name(0), ":e"),
    has_shebang = vim.api.nvim_buf_get_text(0, 0, 0, 0, 2, {})[1] == "#!",
    bytes = editor.bytes_of(0, vim.api.nvim_buf_line_count(0)),
    has_parser = shows_parser or parsed_language() ~= nil,
    shows_parser = shows_parser,
    has_syntax = has_syntax,
    shows_syntax = vim.b.current_syntax ~= nil or is_syntax_due,
  }
end

---The parser that was made last, for the next question about the same text. It goes when memory is collected.
---@type table<string, vim.treesitter.LanguageTree>
local detached = setmetatable({}, { __mode = "v" })

---A parser of the buffer's text. One that was attached to the buffer would slow every later `:s` down.
---@param language string
---@param job whittle.Job
---@return vim.treesitter.LanguageTree
local function detached_parser(language, job)
  local key = table.concat({ job.buffer, job.tick, language }, " ")
  local parser = detached[key]
  if not parser then
    local text = table.concat(vim.api.nvim_buf_get_lines(0, 0, -1, true), "\n") .. "\n"
    parser = vim.treesitter.get_string_parser(text, language)
    detached[key] = parser
  end
  return parser
end

---@param rows whittle.Question.captures
---@param job whittle.Job
---@return [whittle.Pos, whittle.Pos, string][] captures Where each starts and ends, and its name.
function M.captures(rows, job)
  local parser, spans = highlighting_parser() or detached_parser(assert(parsed_language()), job), {}
  parser:parse({ rows.first, rows["end"] })
  parser:for_each_tree(function(tree, own)
    local query = query_for(own:lang())
    if query then
      for id, node in query:iter_captures(tree:root(), parser:source(), rows.first, rows["end"]) do
        local row, col, end_row, end_col = node:range()
        table.insert(spans, { { row, col }, { end_row, end_col }, query.captures[id] })
      end
    end
  end)
  return spans
end

---@param id integer
---@return string names The item's own and those that it links to, with `>` between.
local function names_of(id)
  local names = { vim.fn.synIDattr(id, "name") }
  repeat
    local link = vim.api.nvim_get_hl(0, { name = names[#names], create = false }).link
    names[#names + 1] = link
  until not link or #names > 10
  return table.concat(names, ">")
end

---@param question whittle.Question.syntax
---@return string[]
local function stacks(question)
  local names, limit, row = vim.defaulttable(names_of), vim.bo.synmaxcol, question.from
  return vim.tbl_map(function(pos)
    if row then
      undocumented.follow_syntax(row, pos[1] + 1)
      row = pos[1] + 1
    end
    if limit > 0 and pos[2] >= limit then
      return "?"
    end
    return table.concat(
      vim.tbl_map(function(id)
        return names[id]
      end, undocumented.syntax_stack(pos)),
      " "
    )
  end, question.places)
end

---A copy of the buffer that was last asked about, for as long as its job runs.
---@type { original: integer, buffer: integer }?
local copy

local function discard_copy()
  if copy then
    scratch.discard(copy.buffer)
    copy = nil
  end
end

---@param job whittle.Job
---@return integer buffer
local function copy_with_syntax(job)
  if copy and copy.original == job.buffer then
    return copy.buffer
  end
  discard_copy()
  local buffer = scratch.copy()
  copy = { original = job.buffer, buffer = buffer }
  table.insert(job.cleanups, discard_copy)
  vim.api.nvim_buf_call(buffer, function()
    for _, file in ipairs(syntax_files()) do
      vim.cmd.source({ file, magic = { file = false }, mods = { noautocmd = true, emsg_silent = true } })
    end
  end)
  return buffer
end

---Under `:syntax off`, a copy of the buffer gets the syntax.
---@param question whittle.Question.syntax
---@param job whittle.Job
---@return string[]
function M.syntax(question, job)
  -- A syntax file may use `:silent!`, which leaves its error there.
  local earlier_error = vim.v.errmsg
  M.load_syntax()
  local buffer = vim.b.current_syntax == nil and copy_with_syntax(job)
  vim.v.errmsg = earlier_error
  if not buffer then
    return stacks(question)
  end
  return vim.api.nvim_buf_call(buffer, function()
    return stacks(question)
  end)
end

return M
