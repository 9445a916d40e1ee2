using Orleans.Metadata;

namespace DistributedMapf.Grains;

/// <summary>
/// Tells, during a rolling upgrade, which silos are of an earlier release that has no witness and reads no records in
/// chunks. One release added both, so the witness's interface in a silo's manifest stands for both.
/// </summary>
internal sealed class SiloReleases(IClusterManifestProvider manifests, GrainInterfaceTypeResolver interfaces)
{
    private readonly GrainInterfaceType witness = interfaces.GetGrainInterfaceType(typeof(IWitnessService));

    public bool AllReadChunks => manifests.Current.Silos.Keys.All(HasWitness);

    /// <summary>
    /// A silo whose manifest has not arrived yet has just joined, and is taken to be of this release or a later one.
    /// </summary>
    public bool HasWitness(SiloAddress silo) =>
        !manifests.Current.Silos.TryGetValue(silo, out var manifest) || manifest.Interfaces.ContainsKey(witness);
}
