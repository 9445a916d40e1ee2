using System.Net;
using System.Threading.RateLimiting;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.RateLimiting;

namespace DistributedMapf.Silo;

/// <summary>Each address has one allowance for submissions and one for all else, so a flood of jobs holds up no robot's report.</summary>
internal static class RateLimits
{
    private const int BurstSeconds = 5;

    public static void Configure(RateLimiterOptions options, SiloSettings settings)
    {
        options.GlobalLimiter = PartitionedRateLimiter.Create<HttpContext, (IPAddress? Address, bool Submits)>(context => RateLimitPartition.GetTokenBucketLimiter(
            (Address: context.Connection.RemoteIpAddress, Submits: Submits(context)),
            caller => new() { TokensPerPeriod = RateOf(caller.Submits), TokenLimit = BurstSeconds * RateOf(caller.Submits), ReplenishmentPeriod = TimeSpan.FromSeconds(1) }));
        options.OnRejected = (rejected, _) => new(Problems.WriteAsync(
            rejected.HttpContext,
            StatusCodes.Status429TooManyRequests,
            Submits(rejected.HttpContext)
                ? $"too many submissions: one address may make {settings.HttpSubmissionsPerSecond} a second"
                : $"too many requests: one address may make {settings.HttpRequestsPerSecond} a second"));

        int RateOf(bool submits) => submits ? settings.HttpSubmissionsPerSecond : settings.HttpRequestsPerSecond;
    }

    /// <summary>Marks a route that takes a job or an execution.</summary>
    public static RouteHandlerBuilder AsSubmission(this RouteHandlerBuilder route) => route.WithMetadata(new SubmissionMark());

    public static bool Submits(HttpContext context) => context.GetEndpoint()?.Metadata.GetMetadata<SubmissionMark>() is not null;

    private sealed class SubmissionMark;
}
