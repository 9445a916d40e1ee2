namespace DistributedMapf.Client;

/// <summary>Checks the settings that a silo shares with its clients, before the silo starts.</summary>
internal sealed class MapfClientOptionsValidator : SettingsValidator<MapfClientOptions>
{
    private const int LongestClusterName = 64;

    protected override IEnumerable<SettingFault?> FindFaults(MapfClientOptions settings)
    {
        if (!IsClusterName(settings.ClusterName))
        {
            yield return new(
                nameof(settings.ClusterName),
                $"must be 1 to {LongestClusterName} letters, digits, dots, dashes and underscores");
        }

        if (settings.Redis is not null && HostPort.TryParse(settings.Redis) is null)
            yield return new(nameof(settings.Redis), HostPort.Rule);
    }

    private static bool IsClusterName(string name) =>
        name.Length is > 0 and <= LongestClusterName
        && name.All(character => char.IsAsciiLetterOrDigit(character) || character is '-' or '_' or '.');
}
