using System.Runtime.CompilerServices;
using System.Text.Json.Serialization.Metadata;
using DistributedMapf.Contracts;

namespace DistributedMapf.Silo;

/// <summary>
/// Gives each result a <c>warnings</c> field over HTTP, so that a caller who only submits and fetches sees those of the
/// job too.
/// </summary>
internal static class ResultWarnings
{
    private static readonly Type[] ResultTypes =
        [.. Enum.GetValues<JobKind>().Select(kind => JobKinds.TypesOf(kind).Result)];

    private static readonly ConditionalWeakTable<object, IReadOnlyList<string>> JobWarnings = [];

    /// <summary>Keeps the warnings of the job that a result comes from, for as long as the result lives.</summary>
    public static void Attach(object result, JobStatus job) => JobWarnings.AddOrUpdate(result, job.Warnings);

    public static void AddField(JsonTypeInfo type)
    {
        if (!ResultTypes.Contains(type.Type))
            return;
        var property = type.CreateJsonPropertyInfo(typeof(string[]), "warnings");
        property.Get = WarningsOf;
        type.Properties.Add(property);
    }

    private static string[] WarningsOf(object result)
    {
        var ofJob = JobWarnings.TryGetValue(result, out var attached) ? attached : [];
        var ofPlan = (result as SolveResult)?.Plan?.Warnings ?? [];
        return [.. ofJob, .. ofPlan];
    }
}
