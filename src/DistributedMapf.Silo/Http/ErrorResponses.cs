using DistributedMapf.Client;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.WebUtilities;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;
using static Microsoft.AspNetCore.Http.StatusCodes;

namespace DistributedMapf.Silo;

/// <summary>Answers every error with problem details (RFC 9457), and never with a stack trace.</summary>
internal static partial class ErrorResponses
{
    public static async Task CatchAsync(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
            if (context.Response is { HasStarted: false, StatusCode: Status404NotFound or Status405MethodNotAllowed })
            {
                var route = $"{context.Request.Method} {context.Request.Path}";
                var detail = $"there is no route {route}; /openapi/v1.json lists them";
                await WriteAsync(context, context.Response.StatusCode, detail);
            }
        }
        catch (Exception exception)
        {
            var (status, detail) = Describe(exception);
            var callerHasLeft = context.RequestAborted.IsCancellationRequested;
            if (status == Status500InternalServerError && !callerHasLeft)
            {
                var logging = context.RequestServices.GetRequiredService<ILoggerFactory>();
                Threw(logging.CreateLogger(typeof(ErrorResponses)), exception, context.GetEndpoint()?.DisplayName);
            }

            if (context.Response.HasStarted || callerHasLeft)
                context.Abort();
            else
                await WriteAsync(context, status, detail);
        }
    }

    public static Task WriteAsync(HttpContext context, int status, string detail)
    {
        if (status is Status429TooManyRequests or Status503ServiceUnavailable)
            context.Response.Headers.RetryAfter = "1";
        return TypedResults
            .Problem(Mention.ForHttp(detail), statusCode: status, title: ReasonPhrases.GetReasonPhrase(status))
            .ExecuteAsync(context);
    }

    private static (int Status, string Detail) Describe(Exception exception) => exception switch
    {
        BadHttpRequestException bad => (bad.StatusCode, bad.Message),
        InputException { IsTooLarge: true } => (Status413PayloadTooLarge, exception.Message),
        InputException => (Status400BadRequest, exception.Message),
        JobNotFoundException or ExecutionNotFoundException => (Status404NotFound, exception.Message),
        OverrunException or ConflictException => (Status409Conflict, exception.Message),
        JobFailedException => (Status422UnprocessableEntity, exception.Message),
        QueueFullException => (Status429TooManyRequests, exception.Message),
        ClusterUnavailableException => (Status503ServiceUnavailable, exception.Message),
        OperationCanceledException => (Status503ServiceUnavailable, "this silo is shutting down; call another"),
        OutOfMemoryException => (Status413PayloadTooLarge, "the request does not fit in this silo's memory"),
        _ => (Status500InternalServerError, "internal error; the silo's log has the details"),
    };

    [LoggerMessage(LogLevel.Error, "The route {Route} threw")]
    private static partial void Threw(ILogger logger, Exception exception, string? route);
}
