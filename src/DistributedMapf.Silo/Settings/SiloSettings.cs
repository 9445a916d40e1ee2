using System.Net;
using System.Net.Sockets;
using DistributedMapf.Client;
using DistributedMapf.Grains;
using Microsoft.Extensions.Logging;

namespace DistributedMapf.Silo;

/// <summary>Everything that an operator can set. docs/cluster.md describes each setting.</summary>
internal sealed class SiloSettings : JobSettings
{
    public const string AutomaticAddress = "auto";

    /// <summary>The settings that a silo shares with its clients.</summary>
    public MapfClientOptions Connection { get; } = new();

    /// <summary>
    /// Where the silo listens, and how others reach it: an IP address, or <c>auto</c> for that of this host's name.
    /// </summary>
    public string Address { get; set; } = "127.0.0.1";

    public int Port { get; set; } = 11111;

    public int GatewayPort { get; set; } = 30000;

    /// <summary>Null for no HTTP.</summary>
    public int? HttpPort { get; set; }

    /// <summary>The bearer token that HTTP asks for; null for none, which only loopback allows.</summary>
    public string? Token { get; set; }

    /// <summary>A PEM file with the certificate for HTTPS; null for plain HTTP.</summary>
    public string? HttpCertificate { get; set; }

    /// <summary>A PEM file with its private key; null if <see cref="HttpCertificate"/> holds it too.</summary>
    public string? HttpCertificateKey { get; set; }

    /// <summary>The requests that one address may make of this silo.</summary>
    public int HttpRequestsPerSecond { get; set; } = 20_000;

    /// <summary>The jobs and executions that one address may submit to this silo.</summary>
    public int HttpSubmissionsPerSecond { get; set; } = 100;

    /// <summary>Whether the silo may listen beyond loopback without TLS.</summary>
    public bool AllowInsecure { get; set; }

    /// <summary>How long a shutdown may take.</summary>
    public double DrainSeconds { get; set; } = 25;

    /// <summary>
    /// Where to send metrics and traces by OTLP over HTTP; null to go by OpenTelemetry's own variables.
    /// </summary>
    public string? OtlpEndpoint { get; set; }

    public LogLevel LogLevel { get; set; } = LogLevel.Information;

    /// <summary>
    /// What <see cref="Address"/> stands for; null if it is no usable address, or is yet to be resolved.
    /// </summary>
    internal IPAddress? ResolvedAddress { get; private set; }

    /// <summary>Looks the address up once, so that the silo listens on the very address that was validated.</summary>
    internal void ResolveAddress() =>
        ResolvedAddress = Address == AutomaticAddress ? AddressOfThisHost() : ParseOneAddress(Address);

    /// <summary>Null for a wildcard too, since other silos could not reach this one by it.</summary>
    private static IPAddress? ParseOneAddress(string text)
    {
        if (!IPAddress.TryParse(text, out var address))
            return null;
        var isWildcard = address.Equals(IPAddress.Any) || address.Equals(IPAddress.IPv6Any);
        return isWildcard ? null : address;
    }

    /// <summary>Prefers an address beyond loopback, and then IPv4.</summary>
    private static IPAddress? AddressOfThisHost()
    {
        try
        {
            var addresses = Dns.GetHostAddresses(Dns.GetHostName());
            return addresses.OrderBy(IPAddress.IsLoopback).ThenBy(address => address.AddressFamily).FirstOrDefault();
        }
        catch (SocketException)
        {
            return null;
        }
    }
}
