using System.Net;
using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Authorization;
using Microsoft.AspNetCore.Http;

namespace DistributedMapf.Silo;

/// <summary>
/// Asks for the bearer token. With none set, the silo is on loopback, where a web page in the operator's browser could
/// still reach it; such a request names its origin, or a host that is not this machine, and is refused.
/// </summary>
internal sealed class Doorkeeper(string? token)
{
    private const string Scheme = "Bearer ";

    /// <summary>Hashes are compared, so that the time taken tells nothing, not even the length.</summary>
    private readonly byte[]? expected = token is null ? null : Hash(token);

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        var request = context.Request;
        if (context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null)
            return next(context);
        if (expected is null)
        {
            return request.Headers.Origin.Count == 0 && IsThisMachine(request.Host.Host)
                ? next(context)
                : Problems.WriteAsync(context, StatusCodes.Status403Forbidden, "without a token this silo serves only programs that call it as localhost or by a loopback address; set DMAPF_TOKEN to serve others");
        }

        var offered = request.Headers.Authorization.ToString();
        if (offered.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase) && CryptographicOperations.FixedTimeEquals(Hash(offered[Scheme.Length..].Trim()), expected))
            return next(context);
        context.Response.Headers.WWWAuthenticate = Scheme.Trim();
        return Problems.WriteAsync(context, StatusCodes.Status401Unauthorized, "send the silo's token in the header 'Authorization: Bearer TOKEN'");
    }

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private static bool IsThisMachine(string host) =>
        host.Length == 0 || host.Equals("localhost", StringComparison.OrdinalIgnoreCase) || (IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address));
}
