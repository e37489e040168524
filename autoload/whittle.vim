" What only Vim script can do: :try sees an error even under :silent!.

function! whittle#is_tilde(text) abort
  try
    let is_same = a:text =~# '\m^~$'
  catch /:E33:/
    " An empty one counts as none.
    let is_same = a:text ==# ''
  endtry
  return is_same
endfunction

" Being under :global shows only in how another, on part of the buffer, is refused.
function! whittle#is_under_global() abort
  try
    1global
  catch /^Vim\%((\a\+)\)\=:E/
    return v:exception =~# ':E147:'
  endtry
endfunction

" Says whether it has replaced the rows. Through Lua, the lines would take half as long again.
function! whittle#rewrite(first, end, path, modifiers) abort
  let [lines, tick] = [readfile(a:path, 'b'), b:changedtick]
  if len(lines) == a:end - a:first + 1
    call remove(lines, -1)
    execute a:modifiers 'call nvim_buf_set_lines(0, a:first, a:end, v:true, lines)'
  endif
  return b:changedtick != tick
endfunction

" Replaces a match on each line that a:texts has a key for. The flag & leaves the last :s as it was.
function! whittle#replace(first, last, pattern, texts, modifiers) abort
  let command = printf('%d,%ds/%s/\=a:texts[line(".")]/&', a:first, a:last, a:pattern)
  try
    call execute(a:modifiers .. ' keepjumps keeppatterns ' .. command)
  catch /:E486:/
    " The caller sees which lines are unchanged.
  endtry
endfunction
