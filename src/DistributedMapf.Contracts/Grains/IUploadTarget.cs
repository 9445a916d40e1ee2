using Orleans.Concurrency;

namespace DistributedMapf.Contracts;

/// <summary>A grain that takes a large request in chunks.</summary>
[Alias("upload-target")]
internal interface IUploadTarget : IGrainWithStringKey
{
    /// <summary>Takes the next chunk of the request that the sender has given that id.</summary>
    [Alias("upload"), AlwaysInterleave]
    Task Upload(Guid upload, int offset, Chunk chunk);
}
