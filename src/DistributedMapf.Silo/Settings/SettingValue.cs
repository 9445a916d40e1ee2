namespace DistributedMapf.Silo;

/// <summary>The text that a setting was given, and where.</summary>
/// <param name="Name">The setting's name, in any letter case.</param>
/// <param name="Text">Its value, which may be a secret.</param>
/// <param name="Source">The name of the file, variable or flag.</param>
/// <param name="Line">The line in the file.</param>
internal sealed record SettingValue(string Name, string Text, string Source, int? Line = null)
{
    /// <summary>Leaves the value out.</summary>
    public override string ToString() => $"{Name} from {Source}";
}
