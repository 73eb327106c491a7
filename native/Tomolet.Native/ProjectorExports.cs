using System.Runtime.InteropServices;
using static Tomolet.Native.Arguments;

namespace Tomolet.Native;

/// <summary>The X-ray transform.</summary>
internal static unsafe class ProjectorExports
{
    [UnmanagedCallersOnly(EntryPoint = "tomolet_projector_create")]
    public static Status Create(GeometryStruct* geometry, ExecutionStruct* execution, nint* handle) =>
        Handles.Create(handle, () =>
        {
            (ScanGeometry scan, ImageGrid grid) = GeometryStruct.Read(geometry);
            return new Projector(scan, grid, ExecutionStruct.Read(execution));
        });

    [UnmanagedCallersOnly(EntryPoint = "tomolet_project")]
    public static Status Forward(
        nint handle, float* image, nuint imageLength, nuint imageStride, float* sinogram, nuint sinogramLength,
        nuint sinogramStride)
    {
        try
        {
            Projector projector = Handles.Get<Projector>(handle);
            projector.Forward(
                Image(image, imageLength, imageStride, projector.Grid),
                Sinogram(sinogram, sinogramLength, sinogramStride, projector.Geometry));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tomolet_back_project")]
    public static Status Back(
        nint handle, float* sinogram, nuint sinogramLength, nuint sinogramStride, float* image, nuint imageLength,
        nuint imageStride)
    {
        try
        {
            Projector projector = Handles.Get<Projector>(handle);
            projector.Back(
                Sinogram(sinogram, sinogramLength, sinogramStride, projector.Geometry),
                Image(image, imageLength, imageStride, projector.Grid));
            return Status.Ok;
        }
        catch (Exception exception)
        {
            return Errors.Fail(exception);
        }
    }

    [UnmanagedCallersOnly(EntryPoint = "tomolet_projector_destroy")]
    public static Status Destroy(nint handle) =>
        Handles.Destroy<Projector>(handle);
}
