Register-ArgumentCompleter -Native -CommandName ('@NAMES@' -split ' ') -ScriptBlock {
    param($wordToComplete, $commandAst, $cursorPosition)
    $before = @($commandAst.CommandElements |
        Where-Object { $_.Extent.EndOffset -lt $cursorPosition } |
        ForEach-Object { if ($_ -is [System.Management.Automation.Language.StringConstantExpressionAst]) { $_.Value } else { $_.Extent.Text } })
    # The current word goes in quotes, because Windows PowerShell drops an empty argument.
    $words = @('--') + $before + @("'" + $wordToComplete.Trim("'", '"') + "'")
    $outer = $env:JUST_COMPLETE
    $env:JUST_COMPLETE = 'powershell'
    try { $rows = @(& @PROGRAM@ @words 2>$null) } finally { $env:JUST_COMPLETE = $outer }
    $rows | ForEach-Object {
        $word, $description = $_ -split "`t", 2
        $text = if ($word -match '^[\w:=./\\~-]+$') { $word } else { "'" + [System.Management.Automation.Language.CodeGeneration]::EscapeSingleQuotedStringContent($word) + "'" }
        $tip = if ($description) { $description } else { $word }
        [System.Management.Automation.CompletionResult]::new($text, $word, 'ParameterValue', $tip)
    }
}
