---Reads and checks the configuration, each time it is used.
local actions = require("whittle.actions")
local errors = require("whittle.nvim.errors")

local M = {}

---@class whittle.Key
---@field [1]? string
---@field key? string The same as `[1]`, for `vim.g`, which cannot hold both kinds of index.
---@field mode? string|string[]

---@class whittle.BlankOptions
---@field highlight? boolean
---@field on_save? false|"changed"|"all"
---@field most? integer|false
---@field unicode? boolean

---@class whittle.Options
---@field blanks? whittle.BlankOptions
---@field keys? boolean|table<string, string|boolean|whittle.Key>
---@field words? whittle.Words
---@field regex? "vim"|"rust"
---@field recipes? table<string, string[]>
---@field bin? string
---@field fetch? boolean

---@class whittle.ActionOptions
---@field count? integer
---@field register? string
---@field words? whittle.Words
---@field with? string What `one-space` leaves.
---@field char? string What `till` looks for; without it, one is read.

---@class whittle.ExecuteOptions
---@field buf? integer
---@field range? integer[] The first and the last line, from 1.
---@field words? whittle.Words

---@alias whittle.Check fun(value: any, path: string)

---@param expected string
---@param test fun(value: any): any
---@return whittle.Check
local function must_be(expected, test)
  return function(value, path)
    if not test(value) then
      local shown = vim.inspect(value, { newline = " ", indent = "", depth = 1 })
      errors.raise("%s must be %s, not %s", path, expected, shown:sub(1, 60))
    end
  end
end

---@param kind string
---@return whittle.Check
local function of_type(kind)
  return must_be("a " .. kind, function(value)
    return type(value) == kind
  end)
end

---@param ... string
---@return whittle.Check
local function one_of(...)
  local choices = { ... }
  return must_be('"' .. table.concat(choices, '" or "') .. '"', function(value)
    return vim.list_contains(choices, value)
  end)
end

local need_table, need_string, need_list = of_type("table"), of_type("string"), must_be("a list", vim.islist)

local need_text = must_be("a string that is not empty", function(value)
  return type(value) == "string" and value ~= ""
end)

local need_count = must_be("a whole number from 0 to 999999999", function(value)
  return type(value) == "number" and value % 1 == 0 and value >= 0 and value < 1e9
end)

---@param check whittle.Check
---@return whittle.Check
local function list_of(check)
  return function(list, path)
    need_list(list, path)
    for index, value in ipairs(list) do
      check(value, ("%s[%d]"):format(path, index))
    end
  end
end

---@param fields table<any, whittle.Check>
---@return whittle.Check
local function record(fields)
  return function(options, path)
    need_table(options, path)
    for name, value in pairs(options) do
      local inner = ("%s.%s"):format(path, name)
      if not fields[name] then
        errors.raise("%s is unknown; see :help whittle-config", inner)
      end
      fields[name](value, inner)
    end
  end
end

local words = record({
  subwords = of_type("boolean"),
  digits = one_of("join", "split"),
  separators = must_be("a string without letters, digits or blanks", function(value)
    return type(value) == "string" and not value:find("[%w%s]")
  end),
  punctuation = one_of("stop", "skip"),
  whole = list_of(need_text),
})

---@param check whittle.Check
---@return whittle.Check
local function or_false(check)
  return function(value, path)
    if value ~= false then
      check(value, path)
    end
  end
end

local blanks = record({
  highlight = of_type("boolean"),
  on_save = or_false(one_of("changed", "all")),
  most = or_false(need_count),
  unicode = of_type("boolean"),
})

local need_mode = one_of("n", "x", "o", "i", "c", "s")

local key_with_modes = record({
  need_text,
  key = need_text,
  mode = function(value, path)
    (type(value) == "table" and list_of(need_mode) or need_mode)(value, path)
  end,
})

local key_fields = vim.tbl_map(function()
  return function(value, path)
    if type(value) == "table" then
      key_with_modes(value, path)
      need_text(value[1] or value.key, path .. "[1]")
    elseif value ~= false then
      need_text(value, path)
    end
  end
end, actions)

local key_table = record(vim.tbl_extend("error", key_fields, { all = of_type("boolean") }))

local need_switch = must_be("a boolean or a table", function(value)
  return type(value) == "boolean"
end)

local need_recipe_name = must_be("named without blanks or `|`", function(name)
  return type(name) == "string" and name:find("^[^%s|]+$")
end)

local global = record({
  keys = function(value, path)
    (type(value) == "table" and key_table or need_switch)(value, path)
  end,
  words = words,
  blanks = blanks,
  regex = one_of("vim", "rust"),
  recipes = function(recipes, path)
    need_table(recipes, path)
    for name, steps in pairs(recipes) do
      need_recipe_name(name, path)
      list_of(need_text)(steps, path .. "." .. name)
    end
  end,
  bin = need_text,
  fetch = of_type("boolean"),
})

local for_buffer = record({ words = words, blanks = blanks })

local need_register = must_be("the name of a register", function(value)
  return type(value) == "string" and value:find('^[%w"_+*-]$')
end)

M.check_action =
  record({ count = need_count, register = need_register, words = words, with = need_string, char = need_text })
M.check_execute = record({ buf = need_count, range = list_of(need_count), words = words })
M.check_string = need_string

---@param options whittle.Options
---@return whittle.Options storable The same in a form that `vim.g` can hold.
function M.checked(options)
  global(options, "config")
  local storable = vim.deepcopy(options)
  local keys = storable.keys
  for _, key in pairs(type(keys) == "table" and keys or {}) do
    if type(key) == "table" then
      key.key, key[1] = key[1] or key.key, nil
    end
  end
  return storable
end

---The engine knows the defaults of what is left out.
---@return whittle.Options
function M.get()
  local options = vim.g.whittle
  if options == nil then
    return {}
  end
  global(options, "vim.g.whittle")
  return options
end

---@return whittle.Options
local function of_buffer()
  local options = vim.b.whittle
  if options == nil then
    return {}
  end
  for_buffer(options, "vim.b.whittle")
  return options
end

---@param options whittle.Options
---@param for_call? whittle.Words
---@return whittle.Words
function M.words(options, for_call)
  return vim.tbl_extend("force", options.words or {}, of_buffer().words or {}, for_call or {})
end

---@param options whittle.Options
---@return whittle.BlankOptions
function M.blanks(options)
  return vim.tbl_extend("force", options.blanks or {}, of_buffer().blanks or {})
end

return M
