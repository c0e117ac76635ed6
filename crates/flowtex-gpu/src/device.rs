//! The device, and the turning of its failures into errors.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::time::Duration;

use wgpu::{Buffer, BufferAsyncError, BufferUsages, ErrorFilter};

use crate::Error;

/// How long to wait for another thread's poll to finish a mapping, before polling again.
const POLL_INTERVAL: Duration = Duration::from_millis(5);

/// A graphics device, with the shader compiled for it. Clones share both.
///
/// ```no_run
/// let gpu = flowtex_gpu::Gpu::new()?;
/// println!("drawing on {}", gpu.device().adapter_info().name);
/// # Ok::<(), flowtex_gpu::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Gpu {
    device: wgpu::Device,
    queue: wgpu::Queue,
    pub(crate) convolution: wgpu::ComputePipeline,
}

impl Gpu {
    /// Opens the most powerful adapter, which may be a software one.
    ///
    /// wgpu's variables `WGPU_BACKEND` and `WGPU_POWER_PREF` narrow the choice.
    ///
    /// # Errors
    ///
    /// [`Error::NoDevice`], and those of [`from_device`](Self::from_device).
    pub fn new() -> Result<Self, Error> {
        let no_device =
            |cause: &dyn std::error::Error| Error::NoDevice { cause: cause.to_string() };
        let instance =
            wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env()
                .unwrap_or(wgpu::PowerPreference::HighPerformance),
            ..Default::default()
        };
        let adapter = pollster::block_on(instance.request_adapter(&options))
            .map_err(|cause| no_device(&cause))?;
        let descriptor = wgpu::DeviceDescriptor {
            label: Some("flowtex"),
            required_limits: adapter.limits(),
            ..Default::default()
        };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|cause| no_device(&cause))?;
        Self::from_device(&device, &queue)
    }

    /// Shares a device of your own. It needs no features, and no limits above
    /// [`wgpu::Limits::downlevel_defaults`]. Its error and loss callbacks are left alone.
    ///
    /// # Errors
    ///
    /// [`Error::Refused`] if it cannot run compute shaders, and [`Error::Lost`].
    pub fn from_device(device: &wgpu::Device, queue: &wgpu::Queue) -> Result<Self, Error> {
        let convolution = guarded(device, || {
            let module = device.create_shader_module(wgpu::include_wgsl!("lic.wgsl"));
            Ok(device.create_compute_pipeline(&wgpu::ComputePipelineDescriptor {
                label: Some("flowtex convolution"),
                layout: None,
                module: &module,
                entry_point: None,
                compilation_options: Default::default(),
                cache: None,
            }))
        })?;
        Ok(Self { device: device.clone(), queue: queue.clone(), convolution })
    }

    /// The device.
    pub fn device(&self) -> &wgpu::Device {
        &self.device
    }

    /// Its queue.
    pub fn queue(&self) -> &wgpu::Queue {
        &self.queue
    }

    /// The size in bytes of the largest buffer that a shader can read.
    pub(crate) fn buffer_limit(&self) -> u64 {
        let limits = self.device.limits();
        limits.max_storage_buffer_binding_size.min(limits.max_buffer_size)
    }

    /// Runs `work`, and returns what the device objects to, where wgpu would panic. Every other
    /// method here is to be called within this one.
    pub(crate) fn guarded<T>(&self, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
        guarded(&self.device, work)
    }

    pub(crate) fn buffer(&self, size: u64, usage: BufferUsages) -> Buffer {
        buffer(&self.device, size, usage)
    }

    /// A buffer that holds `values`. wgpu's own helper for this panics if the allocation fails.
    pub(crate) fn upload<T: bytemuck::Pod>(&self, values: &[T], usage: BufferUsages) -> Buffer {
        let buffer = self.buffer(size_of_val(values) as u64, usage | BufferUsages::COPY_DST);
        self.queue.write_buffer(&buffer, 0, bytemuck::cast_slice(values));
        buffer
    }

    /// Binds whole buffers to the slots from 0 upwards.
    pub(crate) fn bind(
        &self,
        layout: &wgpu::BindGroupLayout,
        buffers: &[&Buffer],
    ) -> wgpu::BindGroup {
        let entries: Vec<_> = (0..)
            .zip(buffers)
            .map(|(binding, buffer)| wgpu::BindGroupEntry {
                binding,
                resource: buffer.as_entire_binding(),
            })
            .collect();
        self.device.create_bind_group(&wgpu::BindGroupDescriptor {
            label: Some("flowtex"),
            layout,
            entries: &entries,
        })
    }

    /// Submits the commands that `record` writes. There is no index if they were refused.
    pub(crate) fn submit(
        &self,
        record: impl FnOnce(&mut wgpu::CommandEncoder),
    ) -> Option<wgpu::SubmissionIndex> {
        let descriptor = wgpu::CommandEncoderDescriptor { label: Some("flowtex") };
        let mut encoder = self.device.create_command_encoder(&descriptor);
        record(&mut encoder);
        self.queue.submit([encoder.finish()])
    }

    /// Waits for the submission that fills `buffer`, and maps it.
    pub(crate) fn read(
        &self,
        buffer: &Buffer,
        submission: Option<&wgpu::SubmissionIndex>,
    ) -> Result<wgpu::BufferView, Error> {
        let refused = |cause: &dyn std::error::Error| Error::Refused { cause: cause.to_string() };
        let mapping = start_mapping(buffer);
        loop {
            let wait =
                wgpu::PollType::Wait { submission_index: submission.cloned(), timeout: None };
            // wgpu panics if the device is lost during the wait.
            let polled = catch_unwind(AssertUnwindSafe(|| self.device.poll(wait)));
            polled.map_err(|_| Error::Lost)?.map_err(|cause| refused(&cause))?;
            match mapping.recv_timeout(POLL_INTERVAL) {
                Ok(Ok(())) => return buffer.get_mapped_range(..).map_err(|cause| refused(&cause)),
                Ok(Err(_)) | Err(RecvTimeoutError::Disconnected) => return Err(Error::Lost),
                Err(RecvTimeoutError::Timeout) => {}
            }
        }
    }
}

fn guarded<T>(device: &wgpu::Device, work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    let validation = device.push_error_scope(ErrorFilter::Validation);
    let internal = device.push_error_scope(ErrorFilter::Internal);
    let memory = device.push_error_scope(ErrorFilter::OutOfMemory);
    let outcome = work();
    let is_lost = is_lost(device);
    let [memory, internal, validation] =
        [memory, internal, validation].map(|scope| pollster::block_on(scope.pop()));

    // A failed allocation or a loss makes later commands invalid, so those causes come first.
    match (memory, internal.or(validation)) {
        (Some(cause), _) => Err(Error::of_device(cause)),
        _ if is_lost => Err(Error::Lost),
        (None, Some(cause)) => Err(Error::of_device(cause)),
        (None, None) => outcome,
    }
}

/// wgpu tells of a loss only through the device's one callback, which belongs to its owner. But a
/// lost device also refuses at once to map a new buffer.
fn is_lost(device: &wgpu::Device) -> bool {
    let probe = buffer(device, wgpu::MAP_ALIGNMENT, BufferUsages::MAP_READ);
    matches!(start_mapping(&probe).try_recv(), Ok(Err(_)))
}

fn buffer(device: &wgpu::Device, size: u64, usage: BufferUsages) -> Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("flowtex"),
        size,
        usage,
        mapped_at_creation: false,
    })
}

fn start_mapping(buffer: &Buffer) -> Receiver<Result<(), BufferAsyncError>> {
    let (sender, receiver) = mpsc::channel();
    buffer.map_async(wgpu::MapMode::Read, .., move |outcome| {
        // Nobody listens once the probe has been dropped.
        sender.send(outcome).ok();
    });
    receiver
}
