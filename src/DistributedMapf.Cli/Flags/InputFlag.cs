namespace DistributedMapf.Cli;

/// <summary>An option that names a file to read.</summary>
internal sealed class InputFlag(string name, string value, string description) : Flag(name, value, description);
