using DistributedMapf.Work;

namespace DistributedMapf.Grains;

/// <summary>Binds a stage's input to its algorithm.</summary>
internal interface IComputationFactory
{
    /// <exception cref="InputException">The input is wrong.</exception>
    IComputation Create(IJobRequest request);
}
