using Orleans.Metadata;

namespace DistributedMapf.Grains;

/// <summary>Tells, during a rolling upgrade, which silos are of a release that has no witness and reads no chunks. The two came together.</summary>
internal sealed class SiloReleases(IClusterManifestProvider manifests, GrainInterfaceTypeResolver interfaces)
{
    private readonly GrainInterfaceType witness = interfaces.GetGrainInterfaceType(typeof(IWitnessService));

    public bool AllReadChunks => manifests.Current.Silos.Keys.All(HasWitness);

    /// <summary>A silo whose manifest has not arrived yet has just joined, and is taken to be of this release or a later one.</summary>
    public bool HasWitness(SiloAddress silo) => !manifests.Current.Silos.TryGetValue(silo, out var manifest) || manifest.Interfaces.ContainsKey(witness);
}
