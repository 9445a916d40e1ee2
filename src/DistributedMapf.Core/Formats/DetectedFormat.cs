namespace DistributedMapf.Formats;

/// <summary>What the start of a file tells of it.</summary>
/// <param name="Kind">Its format.</param>
/// <param name="Line">The first line that belongs to that format; in our JSON, the one that names it.</param>
/// <param name="Format">What one of our JSON files says that it is, in lower case.</param>
internal sealed record DetectedFormat(FileKind Kind, int Line, string? Format = null);
