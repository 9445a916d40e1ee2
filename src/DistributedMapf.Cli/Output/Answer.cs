using System.Text.Json;

namespace DistributedMapf.Cli;

/// <summary>What a command has to say, in both forms. Only the form that is asked for is made.</summary>
/// <param name="Code">How the process ends.</param>
/// <param name="Text">For people.</param>
/// <param name="Fields">For programs: the fields of one JSON object.</param>
internal sealed record Answer(ExitCode Code, Func<string> Text, Action<Utf8JsonWriter> Fields)
{
    /// <summary>Why there is no result, which also goes to standard error.</summary>
    public string? Error { get; init; }

    public Answer With(Action<Utf8JsonWriter> more) => this with { Fields = Fields + more };

    /// <summary>Adds which files were written.</summary>
    public Answer Wrote(IReadOnlyList<string> files) => With(json => json.WriteTexts("files", files)) with
    {
        Text = () => files.Count == 0 ? Text() : $"{Text()}\nwrote {string.Join(", ", files)}",
    };
}
