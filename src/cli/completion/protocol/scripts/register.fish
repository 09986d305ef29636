function __just_candidates
    set -l current (commandline --current-token --cut-at-cursor)
    JUST_COMPLETE=fish command @PROGRAM@ -- (commandline --current-process --tokenize --cut-at-cursor) "$current" 2>/dev/null
end

for __just_name in @NAMES@
    complete --command $__just_name --keep-order --exclusive --arguments '(__just_candidates)'
end
set --erase __just_name
