using System.Net;
using DistributedMapf.Client;

namespace DistributedMapf.Silo;

/// <summary>
/// Refuses settings with which a silo could not listen, or would be open to strangers. Their address must have been
/// resolved.
/// </summary>
internal sealed class SiloSettingsValidator : SettingsValidator<SiloSettings>
{
    private const int HighestRate = 10_000_000;
    private static readonly string OptOut = $"opt out with {Mention.AllowInsecure}";

    protected override IEnumerable<SettingFault?> FindFaults(SiloSettings settings) =>
    [
        CheckRange(nameof(settings.Port), settings.Port, 1, IPEndPoint.MaxPort),
        CheckRange(nameof(settings.GatewayPort), settings.GatewayPort, 1, IPEndPoint.MaxPort),
        CheckRange(nameof(settings.HttpPort), settings.HttpPort, 1, IPEndPoint.MaxPort),
        CheckRange(nameof(settings.HttpRequestsPerSecond), settings.HttpRequestsPerSecond, 1, HighestRate),
        CheckRange(nameof(settings.HttpSubmissionsPerSecond), settings.HttpSubmissionsPerSecond, 1, HighestRate),
        CheckRange(nameof(settings.DrainSeconds), settings.DrainSeconds, 1, 3600),
        CheckPortsDiffer(settings),
        CheckCollector(settings.OtlpEndpoint),
        CheckAddress(settings),
        CheckHttpCredentials(settings),
        CheckHttpBeyondLoopback(settings),
    ];

    private static SettingFault? CheckPortsDiffer(SiloSettings settings)
    {
        if (settings.GatewayPort == settings.Port)
            return new(nameof(settings.GatewayPort), "must differ from port");
        if (settings.HttpPort == settings.Port || settings.HttpPort == settings.GatewayPort)
            return new(nameof(settings.HttpPort), "must differ from port and gatewayPort");
        return null;
    }

    private static SettingFault? CheckCollector(string? endpoint)
    {
        if (endpoint is null)
            return null;
        if (Uri.TryCreate(endpoint, UriKind.Absolute, out var collector) && collector.Scheme is "http" or "https")
            return null;
        return new(nameof(SiloSettings.OtlpEndpoint), "must be an http or https address, as in http://127.0.0.1:4318");
    }

    private static SettingFault? CheckAddress(SiloSettings settings)
    {
        const string Name = nameof(settings.Address);
        if (settings is { ResolvedAddress: null, Address: SiloSettings.AutomaticAddress })
            return new(Name, "is auto, but this host's name has no address; name one");
        if (settings.ResolvedAddress is not { } address)
            return new(Name, "must be the one IP address at which others reach this silo, or auto");

        var hasMutualTls = settings.Connection.Certificate is not null;
        if (IPAddress.IsLoopback(address) || hasMutualTls || settings.AllowInsecure)
            return null;
        return new(
            Name,
            $"{address} is beyond loopback, where anybody could run jobs; "
                + $"set certificate, certificateKey and certificateAuthority for mutual TLS, or {OptOut}");
    }

    private static SettingFault? CheckHttpCredentials(SiloSettings settings)
    {
        if (settings.Token is { } token && !FitsHeader(token))
            return new(nameof(settings.Token), "must be printable ASCII with no spaces");
        if (settings is { HttpCertificate: null, HttpCertificateKey: not null })
            return new(nameof(settings.HttpCertificateKey), "needs httpCertificate too");
        return null;
    }

    private static SettingFault? CheckHttpBeyondLoopback(SiloSettings settings)
    {
        if (settings.HttpPort is null || settings.ResolvedAddress is not { } address || IPAddress.IsLoopback(address))
            return null;
        if (settings.Token is null)
            return Exposed("anybody could steer the robots; set DMAPF_TOKEN to a long random text");
        if (settings.HttpCertificate is null && !settings.AllowInsecure)
            return Exposed($"the token could be overheard; set httpCertificate and httpCertificateKey, or {OptOut}");
        return null;

        SettingFault Exposed(string danger) =>
            new(nameof(settings.HttpPort), $"is open on {address}, beyond loopback, where {danger}");
    }

    private static bool FitsHeader(string token) =>
        token.Length > 0 && token.All(character => character is > ' ' and <= '~');
}
