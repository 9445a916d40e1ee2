using Orleans.Runtime.Placement;

namespace DistributedMapf.Grains;

/// <summary>
/// Wakes a grain on the silo that its caller names, and at random if none is named or that one is leaving.
/// Orleans' own directors ignore a hint until the silo's manifest has arrived, which is after it turns active. A grain
/// woken elsewhere in that gap stays there, since its cached address wakes it there again after every deactivation.
/// </summary>
internal sealed class HintedPlacement : PlacementStrategy
{
    /// <summary>Makes a call that, if it has to activate its grain, does so on that silo.</summary>
    public static T OnSilo<T>(SiloAddress silo, Func<T> call)
    {
        RequestContext.Set(IPlacementDirector.PlacementHintKey, silo);
        try
        {
            return call();
        }
        finally
        {
            DropHint();
        }
    }

    /// <summary>A hint would otherwise flow on into every call that the callee makes.</summary>
    public static void DropHint() => RequestContext.Remove(IPlacementDirector.PlacementHintKey);

    internal sealed class Director(IClusterMembershipService membership) : IPlacementDirector
    {
        public Task<SiloAddress> OnAddActivation(
            PlacementStrategy strategy,
            PlacementTarget target,
            IPlacementContext context)
        {
            var hint = target.RequestContextData?.GetValueOrDefault(IPlacementDirector.PlacementHintKey);
            if (hint is SiloAddress named && IsMember(named))
                return Task.FromResult(named);

            var silos = context.GetCompatibleSilos(target);
            return Task.FromResult(silos[Random.Shared.Next(silos.Length)]);
        }

        private bool IsMember(SiloAddress silo) =>
            membership.CurrentSnapshot.GetSiloStatus(silo) is SiloStatus.Joining or SiloStatus.Active;
    }
}
