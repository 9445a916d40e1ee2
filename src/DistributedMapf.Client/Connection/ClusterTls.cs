using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using System.Text;
using DistributedMapf.Formats;
using Orleans.Connections.Security;

namespace DistributedMapf.Client;

/// <summary>
/// Mutual TLS among silos and clients. A peer belongs to the cluster if the cluster's own authority signed its
/// certificate. Names are not compared, since silos are known by addresses that change.
/// </summary>
internal sealed class ClusterTls(X509Certificate2 certificate, X509ChainPolicy trust)
{
    public X509Certificate2 Certificate => certificate;

    /// <summary>Null if the options name no certificate.</summary>
    /// <exception cref="InputException">A file is missing or wrong.</exception>
    public static ClusterTls? Load(MapfClientOptions options)
    {
        if (options is { Certificate: null, CertificateKey: null, CertificateAuthority: null })
            return null;
        if (options.Certificate is null || options.CertificateAuthority is null)
            throw new InputException("mutual TLS needs both a certificate and the certificate authority");
        var own = ReadWithKey(options.Certificate, options.CertificateKey ?? options.Certificate);
        var tls = new ClusterTls(own, TrustOnly(options.CertificateAuthority));
        if (tls.WhyNotTrusted(own) is { } cause)
        {
            throw new InputException(
                $"this certificate is not valid under the authority in {options.CertificateAuthority}: {cause}",
                options.Certificate);
        }

        return tls;
    }

    /// <summary>A policy that trusts the certificates in a PEM file, and none of the system's.</summary>
    /// <exception cref="InputException">The file is missing or wrong.</exception>
    public static X509ChainPolicy TrustOnly(string authorityFile)
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        try
        {
            policy.CustomTrustStore.ImportFromPem(ReadText(authorityFile));
        }
        catch (CryptographicException)
        {
            policy.CustomTrustStore.Clear();
        }

        if (policy.CustomTrustStore.Count == 0)
            throw new InputException("this file holds no certificate in PEM form", authorityFile);
        return policy;
    }

    public void Configure(TlsOptions options)
    {
        options.LocalCertificate = certificate;
        options.ClientCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateMode = RemoteCertificateMode.RequireCertificate;
        options.RemoteCertificateValidation = (remote, _, _) => WhyNotTrusted(remote) is null;
        options.OnAuthenticateAsClient = (_, handshake) => handshake.TargetHost = "dmapf";
    }

    /// <exception cref="InputException">A file is missing or wrong.</exception>
    public static X509Certificate2 ReadWithKey(string certificateFile, string keyFile)
    {
        try
        {
            // Windows cannot use a key that was read from PEM until it has been through PKCS #12.
            using var read = X509Certificate2.CreateFromPem(ReadText(certificateFile), ReadText(keyFile));
            return X509CertificateLoader.LoadPkcs12(read.Export(X509ContentType.Pkcs12), null);
        }
        catch (Exception exception) when (exception is CryptographicException or ArgumentException)
        {
            throw new InputException(
                $"expected a certificate in PEM form, with its unencrypted private key in {keyFile}",
                certificateFile);
        }
    }

    private static string ReadText(string path) => Encoding.UTF8.GetString(InputFile.Read(path).Content.Span);

    private string? WhyNotTrusted(X509Certificate2 peer)
    {
        using var chain = new X509Chain { ChainPolicy = trust.Clone() };
        if (chain.Build(peer))
            return null;
        return string.Join("; ", chain.ChainStatus.Select(status => status.StatusInformation.Trim()));
    }
}
