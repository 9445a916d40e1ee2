namespace DistributedMapf.Client;

/// <summary>How to reach a cluster. Set either <see cref="Redis"/> or <see cref="Gateway"/>.</summary>
/// <remarks>A class and not a record, so that printing it shows no password.</remarks>
public sealed class MapfClientOptions
{
    /// <summary>The <c>HOST:PORT</c> of the Redis in which the cluster's silos are registered.</summary>
    public string? Redis { get; set; }

    /// <summary>The <c>HOST:PORT</c> of one silo's gateway, for a development silo that has no Redis.</summary>
    public string? Gateway { get; set; }

    /// <summary>The cluster's name, where several share one Redis.</summary>
    public string ClusterName { get; set; } = "dmapf";

    /// <summary>The Redis user, if not the default one.</summary>
    public string? RedisUser { get; set; }

    /// <summary>The Redis password, if it asks for one.</summary>
    public string? RedisPassword { get; set; }

    /// <summary>Whether to speak TLS to Redis. <see cref="Certificate"/>, if set, is offered to it.</summary>
    public bool RedisTls { get; set; }

    /// <summary>
    /// A PEM file with the authority that signed Redis's certificate; null to trust the system's authorities.
    /// </summary>
    public string? RedisAuthority { get; set; }

    /// <summary>A PEM file with this client's certificate, for a cluster that uses mutual TLS.</summary>
    public string? Certificate { get; set; }

    /// <summary>
    /// A PEM file with the certificate's private key; null if <see cref="Certificate"/> holds it too.
    /// </summary>
    public string? CertificateKey { get; set; }

    /// <summary>A PEM file with the authority that signs the certificates of the cluster's silos and clients.</summary>
    public string? CertificateAuthority { get; set; }

    /// <summary>How long to try for the first connection.</summary>
    public TimeSpan ConnectTimeout { get; set; } = TimeSpan.FromSeconds(10);

    /// <summary>How long a call is repeated while silos or Redis are away, once connected.</summary>
    public TimeSpan RetryTimeout { get; set; } = TimeSpan.FromMinutes(2);
}
