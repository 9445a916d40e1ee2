using System.Globalization;

namespace DistributedMapf;

/// <summary>
/// A file, problem or option is wrong. The message names the file and line, where there is one, and the cause.
/// </summary>
public sealed class InputException : Exception
{
    /// <summary>Describes a fault in the input.</summary>
    /// <param name="cause">What is wrong, and how to mend it.</param>
    /// <param name="file">The file that holds the fault.</param>
    /// <param name="line">Its line, from 1.</param>
    public InputException(string cause, string? file = null, int? line = null)
        : base(Locate(cause, file, line))
    {
        Cause = cause;
        File = file;
        Line = line;
    }

    /// <summary>What is wrong, without the file and line.</summary>
    public string Cause { get; }

    /// <summary>The file that holds the fault, if the input came from one.</summary>
    public string? File { get; }

    /// <summary>The line of the fault, from 1.</summary>
    public int? Line { get; }

    /// <summary>Whether the input is right, but more than a server takes.</summary>
    internal bool IsTooLarge { get; init; }

    /// <summary>Puts the file and line before a message, as errors and warnings have them.</summary>
    internal static string Locate(string cause, string? file, int? line) => (file, line) switch
    {
        (null, _) => cause,
        (_, null) => $"{file}: {cause}",
        _ => string.Create(CultureInfo.InvariantCulture, $"{file}:{line}: {cause}"),
    };
}
