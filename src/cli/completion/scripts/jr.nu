# Completion for @NAME@. Nushell expands an alias before it completes, so aliases are completed too.

def "nu-complete @NAME@" [spans: list<string>] {
    let words = ($spans | each {|span| ':' + ($span | str replace --all --regex "^['\"`]|['\"`]$" '') })
    let answer = (^@NAME@ --complete words ...$words | lines)
    let candidates = ($answer | skip 1 | parse "{value}\t{description}" | update value {|row|
        if $row.value =~ '^[\w:=./-]+$' { $row.value } else { $row.value | to nuon }
    })
    # `null` has nushell offer paths.
    if ($candidates | is-empty) and $answer.0? != "none" { null } else { $candidates }
}

@complete "nu-complete @NAME@"
export extern "@NAME@" []
