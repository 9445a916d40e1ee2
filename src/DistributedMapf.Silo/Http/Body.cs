using System.Text.Json;
using System.Text.RegularExpressions;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Features;

namespace DistributedMapf.Silo;

/// <summary>Reads bodies within their limits. All are JSON, whatever type they state, since small clients often state none or the wrong one.</summary>
internal static partial class Body
{
    /// <summary>The limit for all but submissions.</summary>
    public const int SmallBytes = 4096;

    public const string AnyType = "*/*";

    /// <summary>Declares the body for the OpenAPI document.</summary>
    public static RouteHandlerBuilder Takes<T>(this RouteHandlerBuilder route)
        where T : notnull => route.Accepts<T>("application/json", AnyType);

    /// <exception cref="BadHttpRequestException">The body is empty, cut short or too large.</exception>
    public static async Task<byte[]> ReadAsync(HttpContext context, long limit)
    {
        context.Features.GetRequiredFeature<IHttpMaxRequestBodySizeFeature>().MaxRequestBodySize = limit;
        using var body = new MemoryStream();
        try
        {
            await context.Request.Body.CopyToAsync(body, context.RequestAborted);
        }
        catch (BadHttpRequestException exception) when (exception.StatusCode == StatusCodes.Status413PayloadTooLarge)
        {
            throw new BadHttpRequestException($"the body is larger than this route's limit of {limit:N0} bytes", exception.StatusCode);
        }

        return body.Length > 0 ? body.ToArray() : throw new BadHttpRequestException("the body is empty; it must be a JSON object");
    }

    /// <exception cref="InputException">The body is not such a value; the message names the line and the field.</exception>
    public static T Parse<T>(byte[] body, JsonSerializerOptions options)
    {
        try
        {
            return JsonSerializer.Deserialize<T>(body, options) ?? throw new InputException("the body must be a JSON object");
        }
        catch (JsonException exception)
        {
            var cause = exception.InnerException is JsonException ? $"the JSON is damaged or cut short at column {exception.BytePositionInLine + 1}"
                : exception.Message.Contains("discriminator", StringComparison.Ordinal) ? JobBody.KindRule
                : exception.Message.Contains("could not be mapped", StringComparison.Ordinal) ? $"there is no field {exception.Path}"
                : Missing().Match(exception.Message) is { Success: true } missing ? $"{exception.Path} lacks {missing.Groups[1].Value}"
                : $"{exception.Path} has the wrong type, or a value that is not allowed";
            throw new InputException(cause, "body", (int?)exception.LineNumber + 1);
        }
        catch (NotSupportedException) when (typeof(T) == typeof(JobBody))
        {
            throw new InputException(JobBody.KindRule, "body");
        }
    }

    [GeneratedRegex("missing required properties[^:]*: (.*?)\\.?$")]
    private static partial Regex Missing();
}
