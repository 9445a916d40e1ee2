using System.Text.Json;

namespace DistributedMapf.Client;

/// <summary>What is wrong with one setting.</summary>
/// <param name="Name">The setting's name, or that of its property.</param>
/// <param name="Cause">
/// The words that follow the name. They repeat no text that was set, which might be a secret.
/// </param>
internal sealed record SettingFault(string Name, string Cause)
{
    /// <summary>Undoes <see cref="ToString"/>. Options validation carries each failure as one text.</summary>
    public static SettingFault Parse(string failure)
    {
        var parts = failure.Split(' ', 2);
        return new(parts[0], parts[1]);
    }

    public override string ToString() => $"{JsonNamingPolicy.CamelCase.ConvertName(Name)} {Cause}";
}
