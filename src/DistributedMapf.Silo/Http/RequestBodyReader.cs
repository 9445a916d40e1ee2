using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace DistributedMapf.Silo;

/// <summary>Receives the bytes of a request's body within a limit.</summary>
internal static class RequestBodyReader
{
    /// <summary>The limit for all but submissions.</summary>
    public const int SmallBytes = 4096;

    /// <summary>Reads a body that is no submission.</summary>
    /// <exception cref="BadHttpRequestException">The body is empty, cut short or too large.</exception>
    public static Task<byte[]> ReadSmallAsync(HttpContext context) => ReadAsync(context, SmallBytes, async stream =>
    {
        using var body = new MemoryStream();
        await stream.CopyToAsync(body, context.RequestAborted);
        return body.ToArray();
    });

    /// <exception cref="BadHttpRequestException">The body is empty, cut short or too large.</exception>
    public static async Task<byte[]> ReadAsync(HttpContext context, long limit, Func<Stream, Task<byte[]>> receive)
    {
        const int TooLarge = StatusCodes.Status413PayloadTooLarge;
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limit;
        try
        {
            var body = await receive(context.Request.Body);
            if (body.Length == 0)
                throw new BadHttpRequestException("the body is empty; it must be a JSON object");
            return body;
        }
        catch (BadHttpRequestException exception) when (exception.StatusCode == TooLarge)
        {
            throw new BadHttpRequestException(
                $"the body is larger than this route's limit of {limit:N0} bytes",
                TooLarge);
        }
    }
}
