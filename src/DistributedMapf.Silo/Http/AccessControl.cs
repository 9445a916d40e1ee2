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
internal sealed class AccessControl(string? token)
{
    private const string Scheme = "Bearer ";

    /// <summary>Hashes are compared, so that the time taken tells nothing, not even the length.</summary>
    private readonly byte[]? tokenHash = token is null ? null : Hash(token);

    public Task AdmitAsync(HttpContext context, RequestDelegate next)
    {
        if (AllowsAnonymous(context))
            return next(context);
        if (tokenHash is null)
            return IsFromLocalProgram(context.Request) ? next(context) : RefuseWebPageAsync(context);
        return OffersToken(context.Request) ? next(context) : AskForTokenAsync(context);
    }

    /// <summary>Whether the request is for a route that anybody may call, which are those for health.</summary>
    public static bool AllowsAnonymous(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<IAllowAnonymous>() is not null;

    private static byte[] Hash(string text) => SHA256.HashData(Encoding.UTF8.GetBytes(text));

    private static bool IsFromLocalProgram(HttpRequest request) =>
        request.Headers.Origin.Count == 0 && IsThisMachine(request.Host.Host);

    private static bool IsThisMachine(string host)
    {
        if (host.Length == 0 || host.Equals("localhost", StringComparison.OrdinalIgnoreCase))
            return true;
        return IPAddress.TryParse(host, out var address) && IPAddress.IsLoopback(address);
    }

    private static Task RefuseWebPageAsync(HttpContext context) => ErrorResponses.WriteAsync(
        context,
        StatusCodes.Status403Forbidden,
        "without a token this silo serves only programs that call it as localhost or by a loopback address; "
            + "set DMAPF_TOKEN to serve others");

    private static Task AskForTokenAsync(HttpContext context)
    {
        context.Response.Headers.WWWAuthenticate = Scheme.Trim();
        return ErrorResponses.WriteAsync(
            context,
            StatusCodes.Status401Unauthorized,
            "send the silo's token in the header 'Authorization: Bearer TOKEN'");
    }

    private bool OffersToken(HttpRequest request)
    {
        var header = request.Headers.Authorization.ToString();
        if (!header.StartsWith(Scheme, StringComparison.OrdinalIgnoreCase))
            return false;
        var offered = header[Scheme.Length..].Trim();
        return CryptographicOperations.FixedTimeEquals(Hash(offered), tokenHash);
    }
}
