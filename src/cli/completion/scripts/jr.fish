# Completion for @NAME@. An alias made with `alias` wraps it, and is completed too.

function __@NAME@_complete
    set -l answer (command @NAME@ --complete line (commandline --current-process --cut-at-cursor | string collect) 2>/dev/null)
    set -q answer[2]; and printf '%s\n' $answer[2..-1]
    switch "$answer[1]"
        case files
            __fish_complete_path (commandline --current-token --cut-at-cursor)
        case directories
            __fish_complete_directories (commandline --current-token --cut-at-cursor) ''
    end
end

complete --command @NAME@ --no-files --arguments '(__@NAME@_complete)'
