---Runs cargo on the engine. It requires nothing, so that the root build.lua can load it alone.
local M = {}

---Starts cargo in the background. The callbacks run where the API may be used.
---@param root string The plugin's folder.
---@param on_line fun(line: string)
---@param on_end fun(problem?: string)
function M.build(root, on_line, on_end)
  if vim.fn.executable("cargo") == 0 then
    return on_end("cargo is not on the PATH; install Rust, for example with rustup")
  elseif not vim.uv.fs_stat(vim.fs.joinpath(root, "Cargo.toml")) then
    return on_end("this copy came without its sources; install another release, or a git clone")
  end
  local first_error, unfinished = nil, ""
  local cargo = { "cargo", "build", "--release", "--locked", "--color=never", "--target-dir=target" }
  -- A job, unlike `vim.system()`, ends with Neovim.
  local started, channel = pcall(vim.fn.jobstart, cargo, {
    cwd = root,
    stdin = "null",
    on_stderr = function(_, lines)
      lines[1] = unfinished .. lines[1]
      unfinished = table.remove(lines)
      for _, line in ipairs(lines) do
        first_error = first_error or line:match("^error.*")
        if line:find("%S") then
          on_line(vim.trim(line))
        end
      end
    end,
    on_exit = function(_, code)
      local cause = first_error or ("cargo ended with status " .. code)
      on_end(code ~= 0 and ("the build failed (%s); run `cargo build --release` in %s"):format(cause, root) or nil)
    end,
  })
  if not started or channel <= 0 then
    on_end("cargo cannot be started")
  end
end

return M
