using System.Net;
using System.Net.Sockets;
using DistributedMapf.Client;

namespace DistributedMapf.Silo;

/// <summary>Refuses settings with which a silo could not run, or would be open to strangers.</summary>
internal static class SettingsCheck
{
    private const int Month = 30 * 24 * 60 * 60;

    /// <summary>Checks every setting, and gives the address to listen on.</summary>
    /// <exception cref="InputException">A setting is wrong; the message says where it was set.</exception>
    public static IPAddress Check(SettingsReader reader)
    {
        var settings = reader.Settings;
        (string Name, double? Value, double Least, double Most)[] ranges =
        [
            (nameof(settings.Port), settings.Port, 1, IPEndPoint.MaxPort),
            (nameof(settings.GatewayPort), settings.GatewayPort, 1, IPEndPoint.MaxPort),
            (nameof(settings.HttpPort), settings.HttpPort, 1, IPEndPoint.MaxPort),
            (nameof(settings.Workers), settings.Workers, 1, 4096),
            (nameof(settings.MaxRunningJobs), settings.MaxRunningJobs, 1, 1000),
            (nameof(settings.MaxQueuedJobs), settings.MaxQueuedJobs, 0, 10_000),
            (nameof(settings.MaxExecutions), settings.MaxExecutions, 1, 10_000),
            (nameof(settings.HttpRequestsPerSecond), settings.HttpRequestsPerSecond, 1, 10_000_000),
            (nameof(settings.HttpSubmissionsPerSecond), settings.HttpSubmissionsPerSecond, 1, 10_000_000),
            (nameof(settings.MaxRequestMegabytes), settings.MaxRequestMegabytes, 1, MapfClient.MostRequestMegabytes),
            (nameof(settings.MaxResultMegabytes), settings.MaxResultMegabytes, 1, int.MaxValue),
            (nameof(settings.MaxCrashes), settings.MaxCrashes, 0, 1000),
            (nameof(settings.RetentionSeconds), settings.RetentionSeconds, 1, 120 * Month),
            (nameof(settings.CheckpointSeconds), settings.CheckpointSeconds, 0.1, Month),
            (nameof(settings.DrainSeconds), settings.DrainSeconds, 1, 3600),
            (nameof(settings.MemoryMegabytes), settings.MemoryMegabytes, 64, int.MaxValue),
            (nameof(settings.JobMemoryMegabytes), settings.JobMemoryMegabytes, 1, settings.MemoryMegabytes),
        ];
        foreach (var (name, value, least, most) in ranges.Where(range => range.Value is { } value && !(value >= range.Least && value <= range.Most)))
            throw reader.Fault(name, FormattableString.Invariant($"must be {least} to {most}, not {value}"));
        if (settings.GatewayPort == settings.Port)
            throw reader.Fault(nameof(settings.GatewayPort), "must differ from port");
        if (settings.HttpPort == settings.Port || settings.HttpPort == settings.GatewayPort)
            throw reader.Fault(nameof(settings.HttpPort), "must differ from port and gatewayPort");
        if (settings.OtlpEndpoint is not null && !(Uri.TryCreate(settings.OtlpEndpoint, UriKind.Absolute, out var collector) && collector.Scheme is "http" or "https"))
            throw reader.Fault(nameof(settings.OtlpEndpoint), "must be an http or https address, as in http://127.0.0.1:4318");
        CheckConnection(reader, settings.Connection);

        var address = Resolve(reader);
        if (!IPAddress.IsLoopback(address) && settings.Connection.Certificate is null && !settings.AllowInsecure)
            throw reader.Fault(nameof(settings.Address), $"{address} is beyond loopback, where anybody could run jobs; set certificate, certificateKey and certificateAuthority for mutual TLS, or opt out with --allow-insecure");
        CheckHttp(reader, address);
        return address;
    }

    private static void CheckHttp(SettingsReader reader, IPAddress address)
    {
        var settings = reader.Settings;
        if (settings.Token is { } token && (token.Length == 0 || !token.All(character => character is > ' ' and <= '~')))
            throw reader.Fault(nameof(settings.Token), "must be printable ASCII with no spaces");
        if (settings is { HttpCertificate: null, HttpCertificateKey: not null })
            throw reader.Fault(nameof(settings.HttpCertificateKey), "needs httpCertificate too");
        if (settings.HttpPort is null || IPAddress.IsLoopback(address))
            return;
        if (settings.Token is null)
            throw reader.Fault(nameof(settings.HttpPort), $"is open on {address}, beyond loopback, where anybody could steer the robots; set DMAPF_TOKEN to a long random text");
        if (settings.HttpCertificate is null && !settings.AllowInsecure)
            throw reader.Fault(nameof(settings.HttpPort), $"is open on {address}, beyond loopback, where the token could be overheard; set httpCertificate and httpCertificateKey, or opt out with --allow-insecure");
    }

    private static void CheckConnection(SettingsReader reader, MapfClientOptions connection)
    {
        if (connection.ClusterName.Length is 0 or > 64 || !connection.ClusterName.All(character => char.IsAsciiLetterOrDigit(character) || character is '-' or '_' or '.'))
            throw reader.Fault(nameof(connection.ClusterName), "must be 1 to 64 letters, digits, dots, dashes and underscores");
        if (connection.Redis is not null && HostPort.TryParse(connection.Redis) is null)
            throw reader.Fault(nameof(connection.Redis), HostPort.Rule);
    }

    private static IPAddress Resolve(SettingsReader reader)
    {
        const string Name = nameof(SiloSettings.Address);
        if (reader.Settings.Address != "auto")
        {
            return IPAddress.TryParse(reader.Settings.Address, out var address) && !address.Equals(IPAddress.Any) && !address.Equals(IPAddress.IPv6Any)
                ? address
                : throw reader.Fault(Name, "must be the one IP address at which others reach this silo, or auto");
        }

        try
        {
            return Dns.GetHostAddresses(Dns.GetHostName()).OrderBy(IPAddress.IsLoopback).ThenBy(address => address.AddressFamily).First();
        }
        catch (SocketException)
        {
            throw reader.Fault(Name, "is auto, but this host's name has no address; name one");
        }
    }
}
