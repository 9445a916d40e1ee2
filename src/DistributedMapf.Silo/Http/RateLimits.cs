using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.RateLimiting;

namespace DistributedMapf.Silo;

/// <summary>
/// Each address has one allowance for submissions and one for all else, so a flood of jobs holds up no robot's report.
/// </summary>
internal static class RateLimits
{
    private const int BurstSeconds = 5;

    public static void Configure(RateLimiterOptions options, SiloSettings settings)
    {
        options.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, Bucket>(context =>
        {
            var bucket = new Bucket(context.Connection.RemoteIpAddress, IsSubmission(context));
            return RateLimitPartition.GetTokenBucketLimiter(bucket, OptionsOf);
        });
        options.OnRejected = (rejected, _) => new(RefuseAsync(rejected.HttpContext));

        int RateOf(bool isSubmission) =>
            isSubmission ? settings.HttpSubmissionsPerSecond : settings.HttpRequestsPerSecond;

        TokenBucketRateLimiterOptions OptionsOf(Bucket bucket) => new()
        {
            TokensPerPeriod = RateOf(bucket.IsForSubmissions),
            TokenLimit = BurstSeconds * RateOf(bucket.IsForSubmissions),
            ReplenishmentPeriod = TimeSpan.FromSeconds(1),
        };

        Task RefuseAsync(HttpContext context)
        {
            var isSubmission = IsSubmission(context);
            var what = isSubmission ? "submissions" : "requests";
            var detail = $"too many {what}: one address may make {RateOf(isSubmission)} a second";
            return ErrorResponses.WriteAsync(context, StatusCodes.Status429TooManyRequests, detail);
        }
    }

    /// <summary>Marks a route that takes a job or an execution.</summary>
    public static RouteHandlerBuilder AsSubmission(this RouteHandlerBuilder route) =>
        route.WithMetadata(new SubmissionMark());

    public static bool IsSubmission(HttpContext context) =>
        context.GetEndpoint()?.Metadata.GetMetadata<SubmissionMark>() is not null;

    private readonly record struct Bucket(IPAddress? Address, bool IsForSubmissions);

    private sealed class SubmissionMark;
}
